/**
 * Private abilities of this package's storages, beyond `DownloadStorage`. `files.ts` attaches them, and the core
 * uses them.
 *
 * Each is attached to the public method that it belongs to. It therefore survives `{ ...storage }`, and is no longer
 * used once the app replaces that method with its own.
 */

import { extrasByMethod } from './core';
import type { DownloadStorage } from './types';

/** `Extras` in `crates/download/src/sys.rs`. */
export interface Extras {
  /** Belongs to `appendPart`. Appends bytes that are already in base64. */
  appendBase64?(name: string, text: string): Promise<void>;
  /** Belongs to `hashPart`. The reason why a file of this size cannot be hashed, or `undefined` if it can. */
  hashProblem?(name: string, size: number): Promise<string | undefined>;
  /** Belongs to `publishPart`. File names must be valid on Windows. */
  onWindows?: boolean;
}

export function attachExtras(method: object, extras: Extras): void {
  extrasByMethod.set(method, extras);
}

export function extrasOf(storage: DownloadStorage): Extras {
  try {
    const methods = [storage.appendPart, storage.hashPart, storage.publishPart];
    return Object.assign({}, ...methods.map((method) => method && extrasByMethod.get(method)));
  } catch {
    // Nothing may be thrown into the core. It reports the storage's error when it calls that method.
    return {};
  }
}
