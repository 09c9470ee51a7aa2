/**
 * What this package's storages know beyond `DownloadStorage`.
 *
 * Each extra is tied to the method that it speaks for. So it survives `{ ...storage }`, and lapses
 * where the app puts a method of its own in that one's place.
 */

import { extrasByMethod } from './core';
import type { DownloadStorage } from './types';

/** `Extras` in `crates/download/src/sys.rs`. */
export interface Extras {
  /** Of `appendPart`: the same for bytes that are in base64 already. */
  appendBase64?(name: string, text: string): Promise<void>;
  /** Of `hashPart`: why a partial file of this size could not be hashed, if it could not. */
  hashProblem?(name: string, size: number): Promise<string | undefined>;
  /** Of `publishPart`: the file's name must suit Windows. */
  onWindows?: boolean;
}

export function attachExtras(method: object, extras: Extras): void {
  extrasByMethod.set(method, extras);
}

export function extrasOf({ appendPart, hashPart, publishPart }: DownloadStorage): Extras {
  const methods = [appendPart, hashPart, publishPart];
  return Object.assign({}, ...methods.map((method) => method && extrasByMethod.get(method)));
}
