import { copyBytes } from '../primitives';

type Reader = (bytes: Uint8Array) => Response;
let toResponse: Reader;

/** Set by the `Response` module, which this one cannot import without a cycle. */
export function readBytesWith(reader: Reader): void {
  toResponse = reader;
}

/**
 * A `Blob` for bytes that are not text, which React Native's own cannot hold. It can be read with
 * its methods and sent with this `fetch`, but native modules cannot see it.
 */
export function bytesBlob(source: Uint8Array, type: string, name?: string): Blob {
  const bytes = copyBytes(source);
  const members = {
    size: bytes.length,
    type,
    ...(name === undefined ? {} : { name, lastModified: Date.now() }),
    arrayBuffer: () => toResponse(bytes).arrayBuffer(),
    bytes: () => toResponse(bytes).bytes(),
    text: () => toResponse(bytes).text(),
    stream: () => toResponse(bytes).body,
    slice: (start?: number, end?: number, sliceType = '') => bytesBlob(bytes.subarray(start, end), sliceType),
    close: () => undefined,
  };
  Object.defineProperty(members, 'data', {
    get(): never {
      throw new TypeError('This Blob holds bytes from JavaScript, which React Native cannot read. Use its arrayBuffer()');
    },
  });
  return Object.setPrototypeOf(members, (name === undefined ? Blob : File).prototype) as Blob;
}
