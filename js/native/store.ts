/** Whether the native store has a blob's bytes. Asked for others, it raises an exception that ends the app. */

import { type BlobData, isNativeBlob, type NativeBlob } from '../base/native-blobs';
import { apple, fileReaderModule } from './modules';
import { readers } from './readers';

/** Apple's store takes a new blob in a later step of its own, but has it by the time that it has said it does not. */
export function whenTaken({ blobId }: BlobData): Promise<unknown> {
  const touch = (): Promise<unknown> =>
    Promise.resolve(fileReaderModule()?.readAsText({ blobId, offset: 0, size: 0 }, 'UTF-8'));
  return touch().catch(touch);
}

/** A `blob:` URL gives all that is stored, with no copy. */
async function checkSize({ blobId, offset, size }: BlobData): Promise<void> {
  // A failure of this look proves nothing.
  const whole = await readers.fetchFile(`blob:${blobId}`).then((response) => response.blob()).catch(() => undefined);
  const stored = whole?.size ?? Infinity;
  (whole as NativeBlob | undefined)?.close?.();
  if (stored >= offset + size) return;
  throw new TypeError(
    'iOS lost bytes of this Blob as it was made: a leading U+FEFF, all from a NUL on, or a Blob just as new. ' +
      'Make it after rill-fetch/auto is imported',
  );
}

/** Settles once the blob is safe to use, or is `undefined` where it is already. */
export function whenUsable(data: BlobData): Promise<unknown> | undefined {
  const { blobId, offset, size } = data;
  // Older React Native makes such a range of a negative `start`, or of one past `end`.
  if (!(offset >= 0 && size >= 0)) return Promise.reject(new TypeError('This Blob is a slice outside its bytes'));
  // The native side writes its ids in upper case, and JavaScript in lower.
  if (!apple || blobId === blobId.toUpperCase()) return undefined;
  return whenTaken(data).then(() => checkSize(data));
}

export const whenStored = (pieces: unknown[]): Promise<unknown> =>
  Promise.all(pieces.filter(isNativeBlob).map(({ data }) => whenUsable(data)));
