/** Makes the `ReadableStream` of a body, working around what the host's class lacks. Called by `js/core/core.ts`. */

import { hide, type Stream, type StreamClass } from './class';
import { iterate } from './iterate';
import type { addReadFastPath, Demand } from './read-fast-path';
import { needsShield, shield } from './transfer';

export type Source = [start: (controller: unknown) => void, pull: () => void, cancel: () => void];
type AddFastPath = typeof addReadFastPath | undefined;

/**
 * Makes sure that a BYOB read calls `pull` after an earlier reader was released with a read pending. The standard
 * assumes that the earlier read already pulled. It may not have if it was released in the same job, and the new read
 * would then wait for ever.
 */
function pullForByobReads(stream: Stream, controller: ReadableByteStreamController, demand: Demand): void {
  const { getReader } = stream;
  hide(stream, 'getReader', (options?: { mode?: 'byob' }) => {
    const reader = getReader.call(stream, options) as ReadableStreamBYOBReader;
    if (options?.mode === undefined) return reader;
    const { read } = reader;
    hide(reader, 'read', (...given: Parameters<typeof read>) => {
      const isBehind = controller.byobRequest;
      const reading = read.apply(reader, given);
      if (isBehind && controller.byobRequest) demand.pull();
      return reading;
    });
    return reader;
  });
}

function newByteStream(Class: StreamClass, addFastPath: AddFastPath, ...[start, pull, cancel]: Source): Stream {
  let controller!: ReadableByteStreamController;
  const demand = { pull };
  const stream = new Class({
    type: 'bytes',
    start: (given) => void (controller = given),
    pull: () => demand.pull(),
    cancel,
  }) as Stream;
  pullForByobReads(stream, controller, demand);
  if (needsShield(Class)) shield(Class, stream, controller);
  start(addFastPath?.(stream, controller, demand) ?? controller);
  return stream;
}

export function newStream(Class: StreamClass, addFastPath: AddFastPath, ...[start, pull, cancel]: Source): Stream {
  let stream: Stream;
  try {
    stream = newByteStream(Class, addFastPath, start, pull, cancel);
  } catch {
    // WebKit has no byte streams.
    stream = new Class({ start, pull, cancel }, { highWaterMark: 0 }) as Stream;
  }
  // WebKit's streams are not async iterable either. Without the symbol, Babel's `for await` looks for this string.
  const key = Symbol.asyncIterator ?? '@@asyncIterator';
  if (!stream[key]) hide(stream, key, stream.values ?? iterate);
  return stream;
}
