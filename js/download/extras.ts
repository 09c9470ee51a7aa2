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
  /** Of `hashPart`: why a partial file of this size could not be hashed, if it could not. */
  hashFault?(name: string, size: number): Promise<string | undefined>;
  /** Of `publishPart`: the file's name must suit Windows. */
  onWindows?: boolean;
}

export function tie(method: object, extras: Extras): void {
  extrasByMethod.set(method, extras);
}

export function extrasOf({ hashPart, publishPart }: DownloadStorage): Extras {
  return Object.assign({}, ...[hashPart, publishPart].map((method) => method && extrasByMethod.get(method)));
}
