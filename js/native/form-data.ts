/**
 * Completes React Native's `FormData`, which has only `append` and `getAll` of the standard's methods, and ignores
 * the file name that `append` is given. Called by `install()`, through `extend.ts`.
 */

import type { Replace } from '../base/host';
import { hasBlobs } from '../base/native-blobs';
import { isObject } from '../base/primitives';
import { hide } from '../streams/class';
import { bytesBlob, isBlobLike } from './blob/bytes-blob';

type Entry = [name: string, value: unknown];

interface Form {
  _parts: Entry[];
  append(...given: unknown[]): void;
}

const indexIn = (form: Form, name: string): number => form._parts.findIndex(([each]) => each === name);

function entries(this: Form): Iterator<Entry> {
  return this._parts.map(([name, value]): Entry => [name, value]).values();
}

const METHODS = {
  entries,
  keys(this: Form): Iterator<string> {
    return this._parts.map(([name]) => name).values();
  },
  values(this: Form): Iterator<unknown> {
    return this._parts.map(([, value]) => value).values();
  },
  forEach(this: Form, callback: (value: unknown, name: string, form: Form) => void, thisArgument?: unknown): void {
    this._parts.forEach(([name, value]) => callback.call(thisArgument, value, name, this));
  },
  has(this: Form, name: string): boolean {
    return indexIn(this, name) >= 0;
  },
  get(this: Form, name: string): unknown {
    return this._parts[indexIn(this, name)]?.[1] ?? null;
  },
  delete(this: Form, name: string): void {
    this._parts = this._parts.filter(([each]) => each !== name);
  },
  set(this: Form, name: string, ...rest: unknown[]): void {
    const index = indexIn(this, name);
    METHODS.delete.call(this, name);
    this.append(name, ...rest);
    if (index >= 0) this._parts.splice(index, 0, this._parts.pop() as Entry);
  },
};

/** Returns the same contents under another name. The app's own object is left as it is, since it may be used again. */
function renamed(value: object, name: string): object {
  const { uri, type } = value as { uri?: string; type?: string };
  if (!isBlobLike(value)) return { ...value, uri, type, name };
  // A slice shares the blob's memory. Other libraries' blobs may not have `slice`, so they are wrapped instead.
  const file = value instanceof Blob ? value.slice(0, value.size, type) : bytesBlob([value], type ?? '');
  if (hasBlobs()) Object.setPrototypeOf(file, File.prototype);
  hide(file, 'name', name);
  hide(file, 'lastModified', (value as File).lastModified ?? Date.now());
  // expo-file-system's `File` has a `uri`, which lets the native side send it straight from the disk.
  return uri ? Object.assign(file, { uri }) : file;
}

/** Wraps `append` or `set`, so that its third argument names the file. */
const withFileName = (original: Form['append']): Form['append'] =>
  function (this: Form, ...given: unknown[]): void {
    const [field, value, fileName] = given;
    if (!isObject(value) || Array.isArray(value)) return original.apply(this, given);
    const ownName = (value as { name?: unknown }).name;
    // Expo's version of these methods renames a `File` to "blob" unless it is told the name.
    const name = typeof fileName === 'string' ? fileName : ownName;
    original.call(this, field, name === ownName ? value : renamed(value, name as string), name);
  };

export function extendFormData(replace: Replace): void {
  const prototype = globalThis.FormData?.prototype;
  if (!prototype || !('getParts' in prototype)) return;
  for (const [name, method] of Object.entries(METHODS))
    replace(prototype, name, (existing: unknown) => existing ?? method);
  replace(prototype, Symbol.iterator as never, (existing: unknown) => existing ?? entries);
  for (const name of ['append', 'set']) replace(prototype, name, withFileName);
}
