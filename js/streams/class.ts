/** The host's `ReadableStream`, or the app's polyfill of it, or ours. */

import { platform } from '#platform';

export type Stream = ReadableStream<unknown> & Record<PropertyKey, unknown>;

export const hide = (target: object, key: PropertyKey, value: unknown): void => {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
};

/** The symbol that Babel, Expo and the stream polyfills agree on where the engine has none. */
export const asyncIterator: symbol = Symbol.asyncIterator ?? Symbol.for('Symbol.asyncIterator');

export function streamClass(): typeof ReadableStream {
  const Class = globalThis.ReadableStream ?? platform.streams?.().ReadableStream;
  if (!Class) throw new TypeError("This host has no ReadableStream. Import 'rill-fetch/js', which brings one");
  return Class;
}
