/** The host's `ReadableStream`, or the app's polyfill of it, or ours. */

import { platform } from '#platform';
import { HostResponse } from './host';
import { copyBytes, isBytes } from './primitives';

type Stream = ReadableStream<unknown> & Record<PropertyKey, unknown>;

const hide = (target: object, key: PropertyKey, value: unknown): void => {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
};

/** The symbol that Babel, Expo and the stream polyfills agree on where the engine has none. */
export const asyncIterator: symbol = Symbol.asyncIterator ?? Symbol.for('Symbol.asyncIterator');

function streamClass(): typeof ReadableStream {
  const Class = globalThis.ReadableStream ?? platform.streams?.().ReadableStream;
  if (!Class) throw new TypeError("This host has no ReadableStream. Import 'rill-fetch/js', which brings one");
  return Class;
}

export function newStream(start: () => void, pull: () => void, cancel: () => void): Stream {
  const Class = streamClass();
  let stream: Stream;
  try {
    stream = new Class({ type: 'bytes', start, pull, cancel }) as Stream;
  } catch {
    // WebKit has no byte streams.
    stream = new Class({ start, pull, cancel }, { highWaterMark: 0 }) as Stream;
  }
  // Nor can it iterate a stream. Babel's `for await` looks for the string where there is no symbol.
  const key = Symbol.asyncIterator ?? '@@asyncIterator';
  if (!stream[key]) hide(stream, key, stream.values ?? iterate);
  return stream;
}

function iterate(this: Stream, options?: { preventCancel?: boolean }): AsyncIterator<unknown> {
  const reader = this.getReader();
  const release = (): void => reader.releaseLock();
  let finished = false;
  const iterator: AsyncIterator<unknown> = {
    next: () =>
      finished
        ? Promise.resolve({ done: true, value: undefined })
        : reader.read().then(
            (step) => (step.done && ((finished = true), release()), step as IteratorResult<unknown>),
            (error: unknown) => ((finished = true), release(), Promise.reject(error)),
          ),
    return(value: unknown) {
      const cancelled = finished || options?.preventCancel ? undefined : reader.cancel(value);
      finished = true;
      release();
      return Promise.resolve(cancelled).then(() => ({ done: true, value }));
    },
  };
  hide(iterator, asyncIterator, () => iterator);
  return iterator;
}

/** The Streams standard gives no way to ask whether a stream is disturbed. These are the three that work. */
export function watchStream(stream: Stream): () => boolean {
  if (typeof stream._disturbed === 'boolean') return () => stream._disturbed as boolean;
  if (HostResponse) {
    try {
      // A response neither locks nor reads its stream, and tells whether another has.
      const witness = new HostResponse(stream);
      if (witness.body === stream) return () => witness.bodyUsed;
    } catch {
      if (!stream.locked) return () => true;
    }
  }
  return watchCalls(stream);
}

function watchCalls(stream: Stream): () => boolean {
  let disturbed = false;
  const watch = (target: Record<PropertyKey, unknown>, keys: PropertyKey[], after: (result: unknown) => void): void => {
    for (const key of keys) {
      const method = target[key];
      if (typeof method !== 'function') continue;
      hide(target, key, function (this: unknown, ...parameters: unknown[]): unknown {
        const result: unknown = method.apply(this, parameters);
        after(result);
        return result;
      });
    }
  };
  const disturb = (): void => void (disturbed = true);
  watch(stream, ['cancel', 'pipeTo', 'pipeThrough'], disturb);
  watch(stream, ['getReader', 'values', asyncIterator], (reader) =>
    watch(reader as Record<string, unknown>, ['read', 'cancel', 'next', 'return'], disturb),
  );
  return () => disturbed;
}

function mapStream<I, O>(stream: ReadableStream<I>, map: (chunk: I) => O): ReadableStream<O> {
  const reader = stream.getReader();
  const source: UnderlyingDefaultSource<O> = {
    start: (controller) => void reader.closed.catch((error: unknown) => controller.error(error)),
    pull: (controller) => reader.read().then((step) => (step.done ? controller.close() : controller.enqueue(map(step.value)))),
    cancel: (reason: unknown) => reader.cancel(reason),
  };
  return new (streamClass())(source, { highWaterMark: 0 });
}

/** A tee whose second branch has chunks of its own. A byte stream sees to that by itself. */
export function teeStream(stream: Stream): ReadableStream[] {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return stream.tee();
  } catch {
    const copy = (chunk: unknown): unknown =>
      isBytes(chunk) ? copyBytes(chunk as Uint8Array) : typeof structuredClone === 'function' ? structuredClone(chunk) : chunk;
    const pairs = mapStream(stream, (chunk) => [chunk, copy(chunk)]);
    return pairs.tee().map((branch, index) => mapStream(branch, (pair) => pair[index]));
  }
}
