/** Making a native blob whose bytes are those of its parts. On iOS one that is shorter crashes the app when it is read. */

import { type BlobData, hasBlobs, isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { isObject, toText } from '../../base/primitives';
import { hide } from '../../streams/class';
import { isBlobLike, isBytesBlob } from './bytes-blob';
import { apple, type BlobManager, blobManager, cutsAtNul } from '../modules';
import { expectSize, whenTaken } from './store';

/** On its way to iOS a string loses a mark at its start, and in older releases all from a NUL on. */
export const crossesWhole = (text: string): boolean =>
  !apple || (!text.startsWith('\ufeff') && !(cutsAtNul() && text.includes('\0')));

/** React Native's constructor refuses bytes, and makes text of another's blob. */
function fits(part: unknown): boolean {
  if (isBytesBlob(part)) return false;
  if (isNativeBlob(part)) return !young.has(part.data.blobId);
  if (ArrayBuffer.isView(part) || part instanceof ArrayBuffer || isBlobLike(part)) return false;
  return !apple || crossesWhole(toText(part));
}

/** How each blob that iOS may not have stored yet was made. It would leave such a blob out of another. */
const young = new Map<string, { parts: unknown[]; size: number }>();

/** The part, or if that is the whole of a young blob, what it was made of. */
function ingredientsOf(part: unknown): unknown[] {
  if (!isNativeBlob(part)) return [part];
  const recipe = young.get(part.data.blobId);
  const isOpen = (each: unknown): boolean => !isObject(each) || isNativeBlob(each);
  return recipe?.size === part.size && recipe.parts.every(isOpen) ? recipe.parts : [part];
}

/** What `create` makes of the parts, unless they need a blob of bytes. */
export function tryNativeBlob<T extends Blob>(given: unknown[], create: (parts: BlobPart[]) => T): T | undefined {
  const parts = apple ? given.flatMap(ingredientsOf) : given;
  const [first] = parts;
  // A mark survives behind another character, which the blob's range then leaves out.
  const isPadded = apple && typeof first === 'string' && first.startsWith('\ufeff');
  const sent = isPadded ? [` ${first}`, ...parts.slice(1)] : parts;
  if (!sent.every(fits)) return undefined;
  const blob = create(sent as BlobPart[]);
  const { data } = blob as T & Partial<NativeBlob>;
  if (data && isPadded) Object.assign(data, { offset: 1, size: data.size - 1 });
  if (data && apple) keepRecipe(data, parts);
  return blob;
}

function keepRecipe(data: BlobData, parts: unknown[]): void {
  const forget = (): unknown => young.delete(data.blobId);
  young.set(data.blobId, { parts: parts.map((part) => (isNativeBlob(part) ? part : toText(part))), size: data.size });
  expectSize(
    data.blobId,
    whenTaken(data).then(() => data.offset + data.size),
  ).then(forget, forget);
}

/** A `Blob`, or with a name a `File`. It throws where the parts need a blob of bytes. */
export function newNativeBlob(given: unknown[], type: string, name?: string): Blob {
  function create(parts: BlobPart[]): Blob {
    if (!hasBlobs()) return (blobManager() as BlobManager).createFromParts(parts, { type });
    return name === undefined ? new Blob(parts, { type }) : new File(parts, name, { type });
  }
  const blob = tryNativeBlob(given, create);
  if (!blob) throw new TypeError('A native blob cannot hold these parts');
  // Expo's `FormData` assigns to the name of a file, which React Native's class has only a getter for.
  if (name !== undefined) hide(blob, 'name', name);
  return blob;
}
