/** The rest of the standard's `FormData`, of which React Native's has only `append` and `getAll`. */

import type { Replace } from '../base/host';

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

export function extendFormData(replace: Replace): void {
  const prototype = globalThis.FormData?.prototype;
  if (!prototype || !('getParts' in prototype)) return;
  for (const [name, method] of Object.entries(METHODS))
    replace(prototype, name, (existing: unknown) => existing ?? method);
  replace(prototype, Symbol.iterator as never, (existing: unknown) => existing ?? entries);
}
