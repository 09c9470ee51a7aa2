/**
 * Stops the stream polyfill from calling the app's `structuredClone`. Called by `create.ts`.
 *
 * A polyfilled byte stream transfers each chunk's buffer with that function if it exists, and the versions that apps
 * install lose the bytes, throw, or copy them one at a time.
 */

import { hide, type Stream } from './class';
import { teeByCopying } from './tee';

type Class = typeof ReadableStream;
type Method = (...given: unknown[]) => unknown;

function withClone<T>(standIn: unknown, action: () => T): T {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'structuredClone');
  Reflect.defineProperty(globalThis, 'structuredClone', { value: standIn, writable: true, configurable: true });
  try {
    return action();
  } finally {
    if (original) Object.defineProperty(globalThis, 'structuredClone', original);
    else Reflect.deleteProperty(globalThis, 'structuredClone');
  }
}

function usesClone(Class: Class): boolean {
  const moveChunk = (): unknown =>
    new Class({ type: 'bytes', start: (controller) => controller.enqueue(new Uint8Array(1)) });
  try {
    // web-streams-polyfill chooses how to transfer at its first chunk. If the function is missing then, it never uses
    // it.
    withClone(undefined, moveChunk);
    withClone(() => null, moveChunk);
    return false;
  } catch {
    return true;
  }
}

const verdicts = new WeakMap<Class, boolean>();

/** Whether the class had already chosen `structuredClone`, so that `shield` must be applied to each of its streams. */
export function needsShield(Class: Class): boolean {
  if ('transfer' in ArrayBuffer.prototype) return false;
  if (!verdicts.has(Class)) verdicts.set(Class, usesClone(Class));
  return verdicts.get(Class) as boolean;
}

function around(target: object, name: string, wrap: (call: () => unknown) => unknown): void {
  const method = (target as Record<string, Method>)[name] as Method;
  hide(target, name, (...given: unknown[]) => wrap(() => method.apply(target, given)));
}

/**
 * Runs `call` with a `structuredClone` that returns a transferred buffer as it is. The app's `transform()` can run
 * meanwhile, so every other use goes to the app's function.
 */
function shielded(call: () => unknown): unknown {
  const original = globalThis.structuredClone;
  const standIn = (value: unknown, options?: StructuredSerializeOptions): unknown =>
    value instanceof ArrayBuffer && options?.transfer?.[0] === value ? value : original(value, options);
  return withClone(standIn, call);
}

export function shield(Class: Class, stream: Stream, controller: ReadableByteStreamController): void {
  around(controller, 'enqueue', shielded);
  around(controller, 'close', (close) =>
    shielded(() => {
      close();
      controller.byobRequest?.respond(0);
    }),
  );
  around(stream, 'getReader', (getReader) => {
    const reader = getReader() as object;
    around(reader, 'read', shielded);
    return reader;
  });
  // The class's own `tee` transfers chunks in later jobs, which `shielded` cannot wrap.
  hide(stream, 'tee', () => teeByCopying(Class, stream));
}
