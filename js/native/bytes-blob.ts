/**
 * A `Blob` of bytes from JavaScript, which React Native's own cannot hold. It can be read with its
 * methods and sent with this `fetch`, but native modules cannot see it.
 */

import { isNativeBlob } from '../base/native-blobs';
import { concatBytes, copyBytes, isBytes, isObject, toText } from '../base/primitives';
import { isBlobLike } from './blobs';

type Part = Uint8Array | Blob;

/** What this module needs of the classes, which it cannot import without a cycle. */
export const readers = {} as {
  toResponse(body: Part): Response;
  encode(text: string): Uint8Array;
};

const made = new WeakSet<object>();
export const isBytesBlob = (value: unknown): value is Blob => made.has(value as object);

function toPart(part: unknown): Part {
  // The slice keeps a native blob's memory, should the app close the original.
  if (isNativeBlob(part)) return part.slice();
  if (isBlobLike(part)) return part;
  if (isObject(part) && 'byteLength' in part) return copyBytes(part as ArrayBuffer);
  return readers.encode(toText(part));
}

const isArray = (part: Part): part is Uint8Array => isBytes(part);
const sizeOf = (part: Part): number => (isArray(part) ? part.length : part.size);

function slice(parts: Part[], size: number, start = 0, end = size): Part[] {
  const clamp = (index: number): number => Math.trunc(index < 0 ? Math.max(size + index, 0) : Math.min(index, size)) || 0;
  const kept: Part[] = [];
  let offset = 0;
  for (const part of parts) {
    const from = Math.max(clamp(start) - offset, 0);
    const to = Math.min(clamp(end) - offset, sizeOf(part));
    if (from < to) kept.push(isArray(part) ? part.subarray(from, to) : part.slice(from, to));
    offset += sizeOf(part);
  }
  return kept;
}

function ofParts(parts: Part[], type: string, name?: string, lastModified = Date.now()): Blob {
  const size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
  const read = (part: Part): Uint8Array | Promise<Uint8Array> => (isArray(part) ? part : readers.toResponse(part).bytes());
  const bytes = (): Promise<Uint8Array> => Promise.all(parts.map(read)).then(concatBytes);
  const members = {
    size,
    type,
    ...(name === undefined ? {} : { name, lastModified }),
    bytes,
    arrayBuffer: () => bytes().then(({ buffer }) => buffer),
    text: () => readers.toResponse(blob).text(),
    stream: () => readers.toResponse(blob).body,
    slice: (start?: number, end?: number, sliceType = '') => ofParts(slice(parts, size, start, end), sliceType),
    close: () => undefined,
  };
  Object.defineProperty(members, 'data', {
    get(): never {
      throw new TypeError('This Blob holds bytes from JavaScript, which React Native cannot read. Use its arrayBuffer()');
    },
  });
  const blob = Object.setPrototypeOf(members, (name === undefined ? Blob : File).prototype) as Blob;
  made.add(blob);
  return blob;
}

export const bytesBlob = (parts: unknown[], type: string, name?: string, lastModified?: number): Blob =>
  ofParts(parts.map(toPart), type, name, lastModified);
