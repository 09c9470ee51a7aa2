/**
 * Creates a native blob only if it will hold exactly the bytes of its parts. On iOS, reading a blob that is shorter
 * than its `size` crashes the app. Used by the patched `Blob` constructor and by the core.
 */

import { type BlobData, hasBlobs, isNativeBlob, type NativeBlob } from '../../base/native-blobs';
import { isObject, toText } from '../../base/primitives';
import { hide } from '../../streams/class';
import { isBlobLike, isBytesBlob } from './bytes-blob';
import { apple, type BlobManager, blobManager, cutsAtNul } from '../modules';
import { expectSize, whenRegistered } from './store';

/**
 * Whether a string reaches native code intact. On iOS it loses a leading BOM, and in older React Native everything from
 * the first NUL on.
 */
export const crossesWhole = (text: string): boolean =>
  !apple || (!text.startsWith('\ufeff') && !(cutsAtNul() && text.includes('\0')));

/** Whether React Native can store this part. It throws for bytes, and turns another library's blob into a string. */
function isNativePart(part: unknown): boolean {
  if (isBytesBlob(part)) return false;
  if (isNativeBlob(part)) return !pendingBlobs.has(part.data.blobId);
  if (ArrayBuffer.isView(part) || part instanceof ArrayBuffer || isBlobLike(part)) return false;
  return !apple || crossesWhole(toText(part));
}

/** The parts of each blob that iOS may not have stored yet. iOS would silently omit such a blob from a new one. */
const pendingBlobs = new Map<string, { parts: unknown[]; size: number }>();

/** If the part is the whole of a pending blob, returns the parts that it was made from. Otherwise returns the part. */
function originalPartsOf(part: unknown): unknown[] {
  if (!isNativeBlob(part)) return [part];
  const pending = pendingBlobs.get(part.data.blobId);
  const isOpen = (each: unknown): boolean => !isObject(each) || isNativeBlob(each);
  return pending?.size === part.size && pending.parts.every(isOpen) ? pending.parts : [part];
}

/** Calls `create` with parts that are safe to store natively. Returns `undefined` if they need a bytes blob instead. */
export function tryNativeBlob<T extends Blob>(given: unknown[], create: (parts: BlobPart[]) => T): T | undefined {
  const parts = apple ? given.flatMap(originalPartsOf) : given;
  const [first] = parts;
  // A leading BOM survives if a space comes before it. The blob's range then excludes that space.
  const isPadded = apple && typeof first === 'string' && first.startsWith('\ufeff');
  const sent = isPadded ? [` ${first}`, ...parts.slice(1)] : parts;
  if (!sent.every(isNativePart)) return undefined;
  const blob = create(sent as BlobPart[]);
  const { data } = blob as T & Partial<NativeBlob>;
  if (data && isPadded) Object.assign(data, { offset: 1, size: data.size - 1 });
  if (data && apple) rememberParts(data, parts);
  return blob;
}

function rememberParts(data: BlobData, parts: unknown[]): void {
  const forget = (): unknown => pendingBlobs.delete(data.blobId);
  pendingBlobs.set(data.blobId, {
    parts: parts.map((part) => (isNativeBlob(part) ? part : toText(part))),
    size: data.size,
  });
  expectSize(
    data.blobId,
    whenRegistered(data).then(() => data.offset + data.size),
  ).then(forget, forget);
}

/** Makes a native `Blob`, or a `File` if there is a name. Throws if the parts need a bytes blob. */
export function newNativeBlob(given: unknown[], type: string, name?: string): Blob {
  function create(parts: BlobPart[]): Blob {
    if (!hasBlobs()) return (blobManager() as BlobManager).createFromParts(parts, { type });
    return name === undefined ? new Blob(parts, { type }) : new File(parts, name, { type });
  }
  const blob = tryNativeBlob(given, create);
  if (!blob) throw new TypeError('A native blob cannot hold these parts');
  // Make `name` writable. Expo's `FormData` assigns to it, and React Native's `File` has only a getter.
  if (name !== undefined) hide(blob, 'name', name);
  return blob;
}
