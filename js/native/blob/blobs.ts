/**
 * Creates and reads React Native's own blobs, which are handles on native memory. The core calls these functions
 * through `js/platform/native.ts`.
 */

import { base64In, type BlobData, hasBlobs, type NativeBlob } from '../../base/native-blobs';
import { fromBase64 } from '../base64';
import { bytesBlob } from './bytes-blob';
import { expoFetchModule, withFileOf } from '../expo/fetch';
import { apple, type BlobManager, blobManager, fileReaderModule, type FileReaderModule } from '../modules';
import { readers } from '../readers';
import { whenUsable } from './store';

/** How many bytes are read and decoded in one task. */
const SLICE_SIZE = 256 * 1024;

/** Turns the body in a native `Networking` event, either base64 or a blob's descriptor, into bytes or a `Blob`. */
export function adopt(data: unknown): Blob | Uint8Array {
  if (typeof data === 'string') return fromBase64(data);
  // A mock passes the `Blob` or the bytes directly.
  if (!(data as BlobData).blobId) return data as Blob | Uint8Array;
  const given = data as BlobData;
  // The app has replaced the global `Blob`, but a file to upload must still be opened as a native blob.
  if (!hasBlobs()) return (blobManager() as BlobManager).createFromOptions(given);
  // `slice` registers the native memory for garbage collection, which avoids a deep import of `BlobManager`.
  const wrapper = Object.create(Blob.prototype) as NativeBlob;
  wrapper.data = given;
  const blob = wrapper.slice(0, given.size, given.type ?? '') as NativeBlob;
  // An XMLHttpRequest may see this event too. It must share our collector, or its own would free our bytes.
  given.__collector = blob.data.__collector;
  // Keep a local file's name and date, which upload libraries read.
  if (given.name) Object.assign(blob.data, { name: given.name, lastModified: given.lastModified });
  return blob;
}

/** Opens a local file as a native blob. The error names the file. */
export const openFile = (uri: string): Promise<Blob> =>
  readers
    .fetchFile(uri)
    .then((response) => response.blob())
    .catch((cause: Error) => {
      const message = `The file ${uri.slice(0, 200)} cannot be read: ${cause.message}`;
      throw Object.assign(new TypeError(message), { cause });
    });

/** Copies bytes into a native blob. Only Expo has a way to do that, so elsewhere this returns `undefined`. */
export function storeBytes(bytes: Uint8Array, type: string): Promise<Blob> | undefined {
  if (!hasBlobs()) return undefined;
  const stored = expoFetchModule()?.unstable_createBlobData?.(bytes);
  if (stored) return stored.then((blobId) => adopt({ blobId, offset: 0, size: bytes.length, type }) as Blob);
  // Before SDK 56 it takes a temporary file. If that fails, as on a full disk, keep the bytes in JavaScript instead.
  return withFileOf(bytes, openFile)?.then(
    (blob) => retyped(blob, type),
    () => bytesBlob([bytes], type),
  );
}

/** Returns the blob with another type and without the temporary file's name, and closes the original. */
function retyped(blob: Blob, type: string): Blob {
  const slice = blob.slice(0, blob.size, type);
  (blob as NativeBlob).close();
  return slice;
}

/** Reads in slices and decodes each in its own task, so that a large body does not freeze the screen. */
function readBytes(reader: FileReaderModule, { blobId, offset, size: total }: BlobData): Promise<ArrayBuffer> {
  const whole = new Uint8Array(total);
  function readFrom(start: number): Promise<ArrayBuffer> {
    const size = Math.min(SLICE_SIZE, total - start);
    return reader.readAsDataURL({ blobId, offset: offset + start, size }).then((url) => {
      whole.set(fromBase64(base64In(url, size)), start);
      return start + size < total ? readFrom(start + size) : whole.buffer;
    });
  }
  return readFrom(0);
}

/**
 * Resolves with `null` if the text is not exact, so that the caller reads bytes instead. iOS gives no text for invalid
 * UTF-8, drops a leading BOM, and in older React Native stops at a NUL.
 */
function readText(reader: FileReaderModule, data: BlobData): Promise<string | null> {
  const read = reader.readAsText(data, 'UTF-8');
  const isWhole = (text: string): boolean => text.length === data.size || readers.encode(text).length === data.size;
  return apple ? read.then((text) => (typeof text === 'string' && isWhole(text) ? text : null)) : read;
}

/**
 * Calls the native module directly. `FileReader` makes the same calls, but its events cost more than the read itself.
 */
export function readNativeBlob(blob: NativeBlob, asText: boolean): Promise<ArrayBuffer | string | null> | undefined {
  const reader = fileReaderModule();
  if (!reader) return undefined;
  const { data } = blob;
  const read = (): Promise<ArrayBuffer | string | null> => (asText ? readText(reader, data) : readBytes(reader, data));
  const usable = whenUsable(data);
  if (!usable && (asText || data.size <= SLICE_SIZE)) return read();
  // Hold a slice, since the app may close its blob before the read has finished.
  const held = blob.slice() as NativeBlob;
  return Promise.resolve(usable)
    .then(read)
    .finally(() => held.close());
}
