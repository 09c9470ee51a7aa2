/** What `install()` adds to React Native's `Blob` and `File`: readers, and blobs of bytes. */

import type { Replace } from '../../base/host';
import { hide } from '../../streams/class';
import { isBytesBlob, newRope, OWN_METHODS, READERS } from './bytes-blob';
import { blobManager } from '../modules';
import { tryNativeBlob } from './new-blob';

type Method = (...given: unknown[]) => unknown;
type Create = (parts: unknown[], options?: FilePropertyBag) => Blob;

/** Both constructors take the `data` of what this gives. So the classes can stay, which Expo checks by identity. */
const takingBytes =
  (create: Create) =>
  (parts: unknown[], options?: FilePropertyBag): unknown => {
    if (!Array.isArray(parts)) return create(parts, options);
    const native = tryNativeBlob(parts, (fitting) => create(fitting, options));
    return (
      native ??
      Object.assign(Object.create(Blob.prototype), { data: newRope(parts, options?.type, options?.lastModified) })
    );
  };

/** Expo's `FormData` assigns to the name of a file, which React Native's class has only a getter for. */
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
  if (manager) replace(manager, 'createFromParts', takingBytes);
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
