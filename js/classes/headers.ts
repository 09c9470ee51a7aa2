/** The `Headers` class, a wrapper around a record of the core. The logic is in `src/api/headers.rs`. */

import { platform } from '#platform';
import { bridge, core } from '../core/core';
import { isObject, toText } from '../base/primitives';
import {
  Brand,
  defineInterface,
  iteratorMethodOf,
  requireArguments,
  type State,
  toByteString,
  toRecordEntries,
  toSequence,
} from './webidl';

type Pair = [name: string, value: string];
interface Cursor {
  list: State;
  index: number;
  project: (pair: Pair) => unknown;
}

const brand = new Brand('Headers');
const cursors = new Brand<Cursor>('Headers iterator');

const pairAt = (list: State, index: number): Pair | undefined => (core().sortedHeaders(list) as Pair[])[index];

/** The iterator reads the list again at each step, so it sees changes made during iteration. */
const iteratorPrototype = Object.create(Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]())) as object, {
  [Symbol.toStringTag]: { value: 'Headers Iterator', configurable: true },
}) as Iterator<unknown>;
iteratorPrototype.next = function next(): IteratorResult<unknown> {
  const cursor = cursors.of(this);
  const pair = pairAt(cursor.list, cursor.index);
  if (!pair) return { value: undefined, done: true };
  cursor.index++;
  return { value: cursor.project(pair), done: false };
};

const iterate = (headers: Headers, project: Cursor['project']): object =>
  cursors.attach(Object.create(iteratorPrototype) as object, { list: brand.of(headers), index: 0, project });

/** The standard `Headers` class: https://fetch.spec.whatwg.org/#headers-class */
export class Headers {
  constructor(init: unknown = undefined) {
    brand.attach(this, core().newHeaders(init) as State);
  }

  append(name: unknown, value: unknown): void {
    requireArguments(arguments.length, 2, 'append');
    core().appendHeader(brand.of(this), toText(name), toText(value));
  }

  delete(name: unknown): void {
    requireArguments(arguments.length, 1, 'delete');
    core().deleteHeader(brand.of(this), toText(name));
  }

  get(name: unknown): string | null {
    requireArguments(arguments.length, 1, 'get');
    return (core().getHeader(brand.of(this), toText(name)) as string | undefined) ?? null;
  }

  getSetCookie(): string[] {
    return core().getSetCookie(brand.of(this)) as string[];
  }

  has(name: unknown): boolean {
    requireArguments(arguments.length, 1, 'has');
    return core().getHeader(brand.of(this), toText(name)) !== undefined;
  }

  set(name: unknown, value: unknown): void {
    requireArguments(arguments.length, 2, 'set');
    core().setHeader(brand.of(this), toText(name), toText(value));
  }

  entries(): object {
    return iterate(this, (pair) => [pair[0], pair[1]]);
  }

  keys(): object {
    return iterate(this, (pair) => pair[0]);
  }

  values(): object {
    return iterate(this, (pair) => pair[1]);
  }

  forEach(callback: unknown, thisArgument: unknown = undefined): void {
    const list = brand.of(this);
    if (typeof callback !== 'function') throw new TypeError('forEach needs a function');
    for (let index = 0, pair; (pair = pairAt(list, index)); index++)
      callback.call(thisArgument, pair[1], pair[0], this);
  }
}

const { entries } = Headers.prototype;
defineInterface(Headers, 'Headers');
Object.defineProperty(Headers.prototype, Symbol.iterator, { value: entries, writable: true, configurable: true });

if (platform.reactNative) {
  // React Native's built-in class keeps its contents in `map`, and some apps read that.
  Object.defineProperty(Headers.prototype, 'map', {
    get(this: globalThis.Headers): Record<string, string | null> {
      return Object.fromEntries(Array.from(this.keys(), (name) => [name, this.get(name)]));
    },
    configurable: true,
  });
}

export const wrapHeaders = (list: State): Headers => brand.attach(Object.create(Headers.prototype) as Headers, list);

function toPair(value: unknown): string[] {
  const method = iteratorMethodOf(value);
  const pair = method && toSequence(value, method, (item) => toByteString(item, 'A header'));
  if (pair?.length !== 2) throw new TypeError('Each header must be a [name, value] pair');
  return pair;
}

bridge.convertHeaders = (init) => {
  if (!isObject(init)) throw new TypeError('Headers must be given as an object or as [name, value] pairs');
  const method = iteratorMethodOf(init);
  const own = method === entries && brand.find(init);
  if (own) return [[], own];
  return [method ? toSequence(init, method, toPair) : toRecordEntries(init)];
};
