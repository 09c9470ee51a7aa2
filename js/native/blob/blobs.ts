/** React Native's own `Blob`, which is a handle on native memory. */

import { base64In, type BlobData, hasBlobs, type NativeBlob } from '../../base/native-blobs';
import { fromBase64 } from '../base64';
import { bytesBlob } from './bytes-blob';
import { expoFetchModule, withFileOf } from '../expo/fetch';
import { apple, type BlobManager, blobManager, fileReaderModule, type FileReaderModule } from '../modules';
import { readers } from '../readers';
import { whenUsable } from './store';

/** How much is decoded in one task. */
const SLICE = 256 * 1024;

export function adopt(data: unknown): Blob | Uint8Array {
  if (typeof data === 'string') return fromBase64(data);
  // A mock gives the thing itself.
  if (!(data as BlobData).blobId) return data as Blob | Uint8Array;
  const given = data as BlobData;
  // A file to upload is opened as a native blob even where the app has a `Blob` of its own.
  if (!hasBlobs()) return (blobManager() as BlobManager).createFromOptions(given);
  // `slice` registers the native memory for release, with no need of a deep import.
  const shell = Object.create(Blob.prototype) as NativeBlob;
  shell.data = given;
  const blob = shell.slice(0, given.size, given.type ?? '') as NativeBlob;
  // An XMLHttpRequest that sees this event too must share the collector, or its own would free our bytes.
  given.__collector = blob.data.__collector;
  // Those of a local file, which upload libraries read.
  if (given.name) Object.assign(blob.data, { name: given.name, lastModified: given.lastModified });
  return blob;
}

export const openFile = (uri: string): Promise<Blob> =>
  readers
    .fetchFile(uri)
    .then((response) => response.blob())
    .catch((cause: Error) => {
      const message = `The file ${uri.slice(0, 200)} cannot be read: ${cause.message}`;
      throw Object.assign(new TypeError(message), { cause });
    });

/** A native blob of bytes from JavaScript, where Expo has a way to make one. */
export function storeBytes(bytes: Uint8Array, type: string): Promise<Blob> | undefined {
  if (!hasBlobs()) return undefined;
  const stored = expoFetchModule()?.unstable_createBlobData?.(bytes);
  if (stored) return stored.then((blobId) => adopt({ blobId, offset: 0, size: bytes.length, type }) as Blob);
  // Before SDK 56, by way of a file. Where that fails, as on a full disk, a blob of bytes is better than none.
  return withFileOf(bytes, openFile)?.then(
    (blob) => retyped(blob, type),
    () => bytesBlob([bytes], type),
  );
}

/** Without the name of the file that it came from. */
function retyped(blob: Blob, type: string): Blob {
  const slice = blob.slice(0, blob.size, type);
  (blob as NativeBlob).close();
  return slice;
}

/** In slices, each decoded in a task of its own, so that a large body does not freeze the screen. */
function readBytes(reader: FileReaderModule, { blobId, offset, size: total }: BlobData): Promise<ArrayBuffer> {
  const whole = new Uint8Array(total);
  function readFrom(start: number): Promise<ArrayBuffer> {
    const size = Math.min(SLICE, total - start);
    return reader.readAsDataURL({ blobId, offset: offset + start, size }).then((url) => {
      whole.set(fromBase64(base64In(url, size)), start);
      return start + size < total ? readFrom(start + size) : whole.buffer;
    });
  }
  return readFrom(0);
}

/** iOS gives no text for bytes that are not valid, drops a leading mark, and in older releases stops at a NUL. */
function readText(reader: FileReaderModule, data: BlobData): Promise<string | null> {
  const read = reader.readAsText(data, 'UTF-8');
  const isWhole = (text: string): boolean => text.length === data.size || readers.encode(text).length === data.size;
  return apple ? read.then((text) => (typeof text === 'string' && isWhole(text) ? text : null)) : read;
}

/** `FileReader` makes the same calls, amid events that cost more than they do. */
export function readNativeBlob(blob: NativeBlob, asText: boolean): Promise<ArrayBuffer | string | null> | undefined {
  const reader = fileReaderModule();
  if (!reader) return undefined;
  const { data } = blob;
  const read = (): Promise<ArrayBuffer | string | null> => (asText ? readText(reader, data) : readBytes(reader, data));
  const usable = whenUsable(data);
  if (!usable && (asText || data.size <= SLICE)) return read();
  // The app may close its blob before this is over.
  const held = blob.slice() as NativeBlob;
  return Promise.resolve(usable)
    .then(read)
    .finally(() => held.close());
}
