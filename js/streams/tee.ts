import { copyBytes, isBytes } from '../primitives';
import { type Stream, streamClass } from './class';

function mapStream<I, O>(stream: ReadableStream<I>, map: (chunk: I) => O): ReadableStream<O> {
  const reader = stream.getReader();
  const source: UnderlyingDefaultSource<O> = {
    start: (controller) => void reader.closed.catch((error: unknown) => controller.error(error)),
    pull: (controller) => reader.read().then((step) => (step.done ? controller.close() : controller.enqueue(map(step.value)))),
    cancel: (reason: unknown) => reader.cancel(reason),
  };
  return new (streamClass())(source, { highWaterMark: 0 });
}

function copy(chunk: unknown): unknown {
  if (isBytes(chunk)) return copyBytes(chunk as Uint8Array);
  return typeof structuredClone === 'function' ? structuredClone(chunk) : chunk;
}

export function teeByCopying(stream: Stream): ReadableStream[] {
  const pairs = mapStream(stream, (chunk) => [chunk, copy(chunk)]);
  return pairs.tee().map((branch, index) => mapStream(branch, (pair) => pair[index]));
}

/** A tee whose second branch has chunks of its own. A byte stream sees to that by itself. */
export function teeStream(stream: Stream): ReadableStream[] {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock();
    return stream.tee();
  } catch {
    return teeByCopying(stream);
  }
}
