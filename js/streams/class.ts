/** Types and helpers shared by the files of this folder. */

export type StreamClass = typeof ReadableStream;
export type Stream = ReadableStream<unknown> & Record<PropertyKey, unknown>;

/** Defines a non-enumerable property, as a built-in method is. */
export const hide = (target: object, key: PropertyKey, value: unknown): void => {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
};

/** The symbol that Babel, Expo and the stream polyfills agree on where the engine has none. */
export const asyncIterator: symbol = Symbol.asyncIterator ?? Symbol.for('Symbol.asyncIterator');
