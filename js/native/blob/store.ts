/**
 * Checks that the native blob store has all of a blob's bytes before the blob is read or sent. Asking the store for a
 * range that it does not have raises a native exception, which crashes the app.
 */

import { type BlobData, isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { apple, fileReaderModule } from '../modules';
import { readers } from '../readers';

/**
 * Resolves once iOS has stored a new blob, which it does asynchronously. A first empty read may come too early and
 * fail, but by the time that failure is reported the blob is there.
 */
export function whenRegistered({ blobId }: BlobData): Promise<unknown> {
  const touch = (): Promise<unknown> =>
    Promise.resolve(fileReaderModule()?.readAsText({ blobId, offset: 0, size: 0 }, 'UTF-8'));
  return touch().catch(touch);
}

/** The stored size of the blobs that were most recently made or used, by blob id. */
const sizes = new Map<string, Promise<number>>();
const MAX_REMEMBERED_SIZES = 500;

/** Remembers that the store will have `size` bytes of a blob. */
export function expectSize(blobId: string, size: Promise<number>): Promise<number> {
  sizes.set(blobId, size);
  if (sizes.size > MAX_REMEMBERED_SIZES) sizes.delete(sizes.keys().next().value as string);
  size.catch(() => sizes.delete(blobId));
  return size;
}

/**
 * Finds the stored size by fetching the `blob:` URL, which needs no range. If that fails, the blob is assumed whole.
 */
const measure = (blobId: string): Promise<number> =>
  readers
    .fetchFile(`blob:${blobId}`)
    .then((response) => response.blob())
    .then((copy) => {
      const { size } = copy;
      (copy as NativeBlob).close();
      return size;
    })
    .catch(() => Infinity);

/**
 * Resolves once the blob is safe to use, and rejects if it never will be. Returns `undefined` if it is safe already.
 */
export function whenUsable(data: BlobData): Promise<unknown> | undefined {
  const { blobId, offset, size } = data;
  // Older React Native produces such a range from a negative `start`, or from a `start` that is past `end`.
  if (!(offset >= 0 && size >= 0)) return Promise.reject(new TypeError('This Blob is a slice outside its bytes'));
  // A blob that native code made is always complete. Its id is in upper case, and one from JavaScript in lower case.
  if (!apple || blobId === blobId.toUpperCase()) return undefined;
  const known =
    sizes.get(blobId) ??
    expectSize(
      blobId,
      whenRegistered(data).then(() => measure(blobId)),
    );
  return known.then((stored) => {
    if (stored >= offset + size) return;
    throw new TypeError(
      'iOS lost bytes of this Blob as it was made: a leading U+FEFF, all from a NUL on, or a Blob just as new. ' +
        'Make it after rill-fetch/auto is imported',
    );
  });
}

export const whenStored = (chunks: unknown[]): Promise<unknown> =>
  Promise.all(chunks.filter(isNativeBlob).map(({ data }) => whenUsable(data)));
