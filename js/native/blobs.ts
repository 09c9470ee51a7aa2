/** React Native's own `Blob`, which is a handle on native memory. */

import { base64In, type BlobData, hasBlobs, isNativeBlob, type NativeBlob } from '../base/native-blobs';
import { isObject } from '../base/primitives';
import { fromBase64 } from './base64';
import { expoFetchModule } from './expo';
import { apple, fileReaderModule, type FileReaderModule } from './modules';

/** How much is decoded in one task. */
const SLICE = 256 * 1024;

/** Also those of expo-file-system and expo-blob, which extend no class that we could ask for. */
export const isBlobLike = (value: unknown): value is Blob =>
  isObject(value) && typeof (value as Blob).arrayBuffer === 'function' && 'size' in value;

/** Whether React Native's constructor takes a part. It refuses bytes, and makes text of another's blob. */
export function fitsNativeBlob(part: unknown): boolean {
  if (!isObject(part) || isNativeBlob(part)) return true;
  return !(ArrayBuffer.isView(part) || part instanceof ArrayBuffer || isBlobLike(part));
}

/** Expo's `FormData` assigns to the name of a file, which React Native's class has only a getter for. */
export const withOwnName = (file: File): File =>
  Object.defineProperty(file, 'name', { value: file.name, writable: true, configurable: true });

export function adopt(data: unknown): Blob | Uint8Array {
  if (typeof data === 'string') return fromBase64(data);
  // A mock gives the thing itself.
  if (!(data as BlobData).blobId) return data as Blob | Uint8Array;
  // `slice` registers the native memory for release, which otherwise takes a deep import.
  const given = data as BlobData;
  const shell = Object.create(Blob.prototype) as NativeBlob;
  shell.data = given;
  const blob = shell.slice(0, given.size, given.type ?? '') as NativeBlob;
  // An XMLHttpRequest that sees this event too must share the collector, or its own would free our bytes.
  given.__collector = blob.data.__collector;
  // Those of a local file, which upload libraries read.
  if (given.name) Object.assign(blob.data, { name: given.name, lastModified: given.lastModified });
  return blob;
}

export function storeBytes(bytes: Uint8Array, type: string): Promise<Blob> | undefined {
  const stored = hasBlobs() ? expoFetchModule()?.unstable_createBlobData?.(bytes) : undefined;
  return stored?.then((blobId) => adopt({ blobId, offset: 0, size: bytes.length, type }) as Blob);
}

/** Apple's store may not have a new blob yet, but will by the time that it has said so. */
function patiently<T>(read: () => Promise<T>): Promise<T> {
  return apple ? read().catch(read) : read();
}

const rangeOf = ({ blobId, offset }: BlobData, start: number, size: number): BlobData => ({ blobId, offset: offset + start, size });

export function whenStored(pieces: unknown[]): Promise<unknown> {
  const reader = fileReaderModule();
  const touch = ({ data }: NativeBlob): unknown => reader && patiently(() => reader.readAsText(rangeOf(data, 0, 0), 'UTF-8'));
  return Promise.all(pieces.filter(isNativeBlob).map(touch));
}

/** In slices, each decoded in a task of its own, so that a large body does not freeze the screen. */
function readBytes(reader: FileReaderModule, data: BlobData): Promise<ArrayBuffer> {
  const whole = new Uint8Array(data.size);
  function readFrom(start: number): Promise<ArrayBuffer> {
    const size = Math.min(SLICE, data.size - start);
    return patiently(() => reader.readAsDataURL(rangeOf(data, start, size))).then((url) => {
      whole.set(fromBase64(base64In(url, size)), start);
      return start + size < data.size ? readFrom(start + size) : whole.buffer;
    });
  }
  return readFrom(0);
}

/** `FileReader` makes the same calls, amid events that cost more than they do. */
export function readNativeBlob({ data }: NativeBlob, asText: boolean): Promise<ArrayBuffer | string | null> | undefined {
  const reader = fileReaderModule();
  if (!reader) return undefined;
  return asText ? patiently(() => reader.readAsText(data, 'UTF-8')) : readBytes(reader, data);
}
