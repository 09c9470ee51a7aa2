/**
 * Adds the standard's reading methods to React Native's `Blob` and `File`, and lets their constructors take bytes.
 * Called by `install()`, through `extend.ts`.
 */

import type { Replace } from '../../base/host';
import { hide } from '../../streams/class';
import { isBytesBlob, newRope, OWN_METHODS, READERS } from './bytes-blob';
import { blobManager } from '../modules';
import { tryNativeBlob } from './new-blob';

type Method = (...given: unknown[]) => unknown;
type Create = (parts: unknown[], options?: FilePropertyBag) => Blob;

/**
 * Wraps `BlobManager.createFromParts`, from which both constructors take their `data`. Patching it leaves the classes
 * themselves in place, which matters because Expo compares them by identity.
 */
const acceptingBytes =
  (create: Create) =>
  (parts: unknown[], options?: FilePropertyBag): unknown => {
    if (!Array.isArray(parts)) return create(parts, options);
    const native = tryNativeBlob(parts, (nativeParts) => create(nativeParts, options));
    return (
      native ??
      Object.assign(Object.create(Blob.prototype), { data: newRope(parts, options?.type, options?.lastModified) })
    );
  };

/** Adds a setter for `name`. Expo's `FormData` assigns to it, and React Native's `File` has only a getter. */
function allowRenaming(prototype: object): void {
  const name = Object.getOwnPropertyDescriptor(prototype, 'name');
  if (!name?.get || name.set || !name.configurable) return;
  Object.defineProperty(prototype, 'name', {
    set(this: File, value: unknown) {
      hide(this, 'name', value);
    },
  });
}

export function extendBlobs(replace: Replace): void {
  const manager = blobManager();
  if (manager) replace(manager, 'createFromParts', acceptingBytes);
  if (globalThis.File) allowRenaming(File.prototype);
  for (const [name, read] of Object.entries(READERS))
    replace(Blob.prototype, name, (existing: unknown) => existing ?? read);
  for (const [name, own] of Object.entries(OWN_METHODS)) {
    replace(Blob.prototype, name, (original: Method) => {
      return function (this: Blob, ...given: unknown[]): unknown {
        return (isBytesBlob(this) ? (own as Method) : original).apply(this, given);
      };
    });
  }
}
