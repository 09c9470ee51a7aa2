/** The parts of WebIDL (https://webidl.spec.whatwg.org/) that the classes in this folder share. */

import { platform } from '#platform';
import { isObject, toText } from '../base/primitives';
import type { State } from '../core/core';

export type { State };

/** Associates each instance of a class with its private state, which reflection cannot reach. */
export class Brand<T = State> {
  private readonly states = new WeakMap<object, T>();

  constructor(private readonly name: string) {}

  attach<O extends object>(object: O, state: T): O {
    this.states.set(object, state);
    return object;
  }

  find(value: unknown): T | undefined {
    return this.states.get(value as object);
  }

  of(value: unknown): T {
    const state = this.states.get(value as object);
    if (!state) throw new TypeError(`Illegal invocation: this is not a ${this.name}`);
    return state;
  }
}

/** Makes a class look like a built-in interface: its name survives minification, and its members are enumerable. */
export function defineInterface(Class: { prototype: object }, name: string): void {
  for (const target of [Class, Class.prototype]) {
    for (const key of Object.getOwnPropertyNames(target)) {
      if (!/^(constructor|prototype|length|name|arguments|caller)$/.test(key))
        Object.defineProperty(target, key, { enumerable: true });
    }
  }
  Object.defineProperty(Class, 'name', { value: name, configurable: true });
  Object.defineProperty(Class.prototype, Symbol.toStringTag, { value: name, configurable: true });
}

export function requireArguments(given: number, needed: number, operation: string): void {
  if (given < needed) throw new TypeError(`${operation} needs ${needed} argument${needed > 1 ? 's' : ''}`);
}

/** Runs `operation`, and turns an exception into a rejected promise. */
export function promising<T>(operation: () => Promise<T>): Promise<T> {
  try {
    return operation();
  } catch (error) {
    return Promise.reject(error);
  }
}

type IteratorMethod = (this: unknown) => Iterator<unknown>;

export const iteratorMethodOf = (value: unknown): IteratorMethod | undefined =>
  isObject(value) ? ((value as Iterable<unknown>)[Symbol.iterator] ?? undefined) : undefined;

/** https://webidl.spec.whatwg.org/#create-sequence-from-iterable */
export function toSequence<T>(value: unknown, method: IteratorMethod, convert: (item: unknown) => T): T[] {
  const items: T[] = [];
  const iterator = method.call(value);
  for (let step = iterator.next(); !step.done; step = iterator.next()) {
    if (!isObject(step)) throw new TypeError('An iterator gave a result that is not an object');
    items.push(convert(step.value));
  }
  return items;
}

/** https://webidl.spec.whatwg.org/#es-ByteString. The value may be a secret, so the message has only `role`. */
export function toByteString(value: unknown, role: string): string {
  const text = toText(value);
  // React Native decodes response headers as UTF-8, so allow any character, or copying them would throw.
  if (!platform.reactNative && /[\u0100-\uffff]/.test(text))
    throw new TypeError(`${role} has a character above U+00FF. Encode it`);
  return text;
}

/** https://webidl.spec.whatwg.org/#es-record */
export function toRecordEntries(value: object): string[][] {
  const entries: string[][] = [];
  for (const key of Reflect.ownKeys(value)) {
    if (Object.getOwnPropertyDescriptor(value, key)?.enumerable) {
      const name = toByteString(key, 'A header name');
      entries.push([name, toByteString((value as Record<PropertyKey, unknown>)[key], `The value of header "${name}"`)]);
    }
  }
  return entries;
}
