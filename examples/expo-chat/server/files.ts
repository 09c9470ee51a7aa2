// Generated files, and a response that serves one in ranges. The transfer routes and the check routes use them.
import { createHash } from 'node:crypto';
import { bodyOf } from './routing.ts';

export interface SampleFile {
  bytes: Buffer<ArrayBuffer>;
  sha256: string;
}

/** Called for each chunk of a transfer, with its size. The transfer waits for the result. */
export type Throttle = (size: number) => Promise<unknown>;

const CHUNK_SIZE = 64 * 1024;

/** The same bytes as `sampleBytes` in src/sample.ts, so that each side can verify what the other sent. */
export function sampleBytes(size: number): Buffer<ArrayBuffer> {
  const period = Uint8Array.from({ length: 257 }, (_, index) => index);
  return Buffer.alloc(size, period);
}

export function sampleFile(size: number): SampleFile {
  const bytes = sampleBytes(size);
  return { bytes, sha256: createHash('sha256').update(bytes).digest('hex') };
}

export function fileResponse(request: Request, { bytes, sha256 }: SampleFile, throttle?: Throttle): Response {
  const etag = `"${sha256}"`;
  const headers = new Headers({ etag, 'accept-ranges': 'bytes', 'content-type': 'application/octet-stream' });
  const isSameFile = (request.headers.get('if-range') ?? etag) === etag;
  const range = isSameFile ? /^bytes=(\d+)-(\d*)$/.exec(request.headers.get('range') ?? '') : null;
  const start = Number(range?.[1] ?? 0);
  const end = range?.[2] ? Math.min(Number(range[2]) + 1, bytes.length) : bytes.length;
  if (start >= end) return new Response(null, { status: 416, headers: { 'content-range': `bytes */${bytes.length}` } });

  async function* chunks() {
    for (let offset = start; offset < end; offset += CHUNK_SIZE) {
      const chunk = bytes.subarray(offset, Math.min(offset + CHUNK_SIZE, end));
      await throttle?.(chunk.length);
      yield chunk;
    }
  }

  headers.set('cache-control', 'no-store');
  headers.set('content-length', String(end - start));
  if (range) headers.set('content-range', `bytes ${start}-${end - 1}/${bytes.length}`);
  return new Response(bodyOf(chunks()), { status: range ? 206 : 200, headers });
}
