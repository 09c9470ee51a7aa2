/** Tees a stream that the app supplied, for `clone()`. Called by `js/core/core.ts`. */

import { copyBytes, isBytes } from '../base/primitives';
import type { Stream, StreamClass } from './class';

type Reader<T> = ReadableStreamDefaultReader<T>;

/** A stream of `Class` that reads from `reader` only when it is read itself. */
export function relay<I, O>(Class: StreamClass, reader: Reader<I>, map: (chunk: I) => O): ReadableStream<O> {
  const source: UnderlyingDefaultSource<O> = {
    start: (controller) => void reader.closed.catch((error: unknown) => controller.error(error)),
    pull: (controller) =>
      reader.read().then((step) => (step.done ? controller.close() : controller.enqueue(map(step.value)))),
    cancel: (reason: unknown) => reader.cancel(reason),
  };
  return new Class(source, { highWaterMark: 0 });
}

function copy(chunk: unknown): unknown {
  if (isBytes(chunk)) return copyBytes(chunk as Uint8Array);
  return typeof structuredClone === 'function' ? structuredClone(chunk) : chunk;
}

export function teeByCopying(Class: StreamClass, stream: Stream): ReadableStream[] {
  const pairs = relay(Class, stream.getReader(), (chunk) => [chunk, copy(chunk)]);
  return pairs.tee().map((branch, index) => relay(Class, branch.getReader(), (pair) => pair[index]));
}

/** Tees a stream so that the second branch gets copies of the chunks. A byte stream's own `tee` already does that. */
export function teeStream(Class: StreamClass, stream: Stream): ReadableStream[] {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return stream.tee();
  } catch {
    return teeByCopying(Class, stream);
  }
}
