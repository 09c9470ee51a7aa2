/** Makes, slices and reads blobs for the core. On React Native a `Blob` is a handle on native memory. */

import { platform } from '#platform';
import { describe } from '../base/primitives';

const unreadable = (cause: unknown): TypeError => new TypeError(`The blob could not be read: ${describe(cause)}`);

export function newBlob(parts: BlobPart[], type: string, name?: string): Blob {
  const native = platform.reactNative;
  if (native && (native.hasBlobs() || parts.some(native.isNativeBlob))) return native.newNativeBlob(parts, type, name);
  return name === undefined ? new Blob(parts, { type }) : new File(parts, name, { type });
}

export function sliceBlob(blob: Blob, start: number, end: number, type: string): Blob {
  const slice = blob.slice(start, end, type);
  // On React Native the blob of a `file:` URL has a name, which upload libraries read.
  type Native = { _data?: { name?: string } };
  const name = (blob as Native)._data?.name;
  if (name) Object.assign((slice as Native)._data ?? {}, { name });
  return slice;
}

export function readBlob(blob: Blob, asText: boolean): Promise<ArrayBuffer | string | null> {
  const native = platform.reactNative;
  if (native?.isNativeBlob(blob)) {
    // Do not call `blob.arrayBuffer()`: it may be the method that `install()` adds, which calls this function.
    const read = native.readNativeBlob(blob, asText);
    if (read) return read.catch((cause: unknown) => Promise.reject(unreadable(cause)));
  } else if (typeof blob.arrayBuffer === 'function') {
    return blob.arrayBuffer();
  }
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(unreadable(reader.error));
    // React Native splits its data URL at the first comma, so remove a type that contains one.
    reader.readAsArrayBuffer(blob.type.includes(',') ? blob.slice(0, blob.size) : blob);
  });
}
