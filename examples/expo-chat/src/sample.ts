// Generated data for the uploads and the checks.

/** Bytes of every value, which are not valid text. The odd period shows a chunk that is lost or out of place. */
export function sampleBytes(size: number): Uint8Array<ArrayBuffer> {
  const period = 257;
  const bytes = new Uint8Array(size);
  for (let index = 0; index < Math.min(period, size); index++) bytes[index] = index;
  for (let filled = period; filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}
