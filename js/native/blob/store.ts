/** Whether the native store has a blob's bytes. Asked for others, it raises an exception that ends the app. */

import { type BlobData, isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { apple, fileReaderModule } from '../modules';
import { readers } from '../readers';

/** Apple's store takes a new blob in a later step of its own, but has it by the time that it has said it does not. */
export function whenTaken({ blobId }: BlobData): Promise<unknown> {
  const touch = (): Promise<unknown> =>
    Promise.resolve(fileReaderModule()?.readAsText({ blobId, offset: 0, size: 0 }, 'UTF-8'));
  return touch().catch(touch);
}

/** By id, the stored size of the latest blobs that JavaScript has made or used. */
const sizes = new Map<string, Promise<number>>();
const MOST_SIZES = 500;

/** Remembers that the store will have `size` bytes of a blob. */
export function expectSize(blobId: string, size: Promise<number>): Promise<number> {
  sizes.set(blobId, size);
  if (sizes.size > MOST_SIZES) sizes.delete(sizes.keys().next().value as string);
  size.catch(() => sizes.delete(blobId));
  return size;
}

/** A `blob:` URL gives a copy of all that is stored, with no range to go wrong. Its failure proves nothing. */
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

/** Settles once the blob is safe to use, or is `undefined` where it is already. */
export function whenUsable(data: BlobData): Promise<unknown> | undefined {
  const { blobId, offset, size } = data;
  // Older React Native makes such a range of a negative `start`, or of one past `end`.
  if (!(offset >= 0 && size >= 0)) return Promise.reject(new TypeError('This Blob is a slice outside its bytes'));
  // The native side writes its ids in upper case, and JavaScript in lower.
  if (!apple || blobId === blobId.toUpperCase()) return undefined;
  const known =
    sizes.get(blobId) ??
    expectSize(
      blobId,
      whenTaken(data).then(() => measure(blobId)),
    );
  return known.then((stored) => {
    if (stored >= offset + size) return;
    throw new TypeError(
      'iOS lost bytes of this Blob as it was made: a leading U+FEFF, all from a NUL on, or a Blob just as new. ' +
        'Make it after rill-fetch/auto is imported',
    );
  });
}

export const whenStored = (pieces: unknown[]): Promise<unknown> =>
  Promise.all(pieces.filter(isNativeBlob).map(({ data }) => whenUsable(data)));
