import { hide, type Stream, type StreamClass } from './class';
import { iterate } from './iterate';
import type { addLane } from './lane';
import { needsShield, shield } from './transfer';

export type Source = [start: (controller: unknown) => void, pull: () => void, cancel: () => void];
type Lane = typeof addLane | undefined;

function newByteStream(Class: StreamClass, lane: Lane, ...[start, pull, cancel]: Source): Stream {
  let controller!: ReadableByteStreamController;
  const demand = { pull };
  const stream = new Class({
    type: 'bytes',
    start: (given) => void (controller = given),
    pull: () => demand.pull(),
    cancel,
  }) as Stream;
  if (needsShield(Class)) shield(Class, stream, controller);
  start(lane?.(stream, controller, demand) ?? controller);
  return stream;
}

export function newStream(Class: StreamClass, lane: Lane, ...[start, pull, cancel]: Source): Stream {
  let stream: Stream;
  try {
    stream = newByteStream(Class, lane, start, pull, cancel);
  } catch {
    // WebKit has no byte streams.
    stream = new Class({ start, pull, cancel }, { highWaterMark: 0 }) as Stream;
  }
  // Nor can it iterate a stream. Babel's `for await` looks for the string where there is no symbol.
  const key = Symbol.asyncIterator ?? '@@asyncIterator';
  if (!stream[key]) hide(stream, key, stream.values ?? iterate);
  return stream;
}
