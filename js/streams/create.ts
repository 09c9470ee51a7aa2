import { platform } from '#platform';
import { hide, type Stream, streamClass } from './class';
import { iterate } from './iterate';
import { needsShield, shield } from './transfer';

type Start = (controller: unknown) => void;

function newByteStream(Class: typeof ReadableStream, start: Start, pull: () => void, cancel: () => void): Stream {
  let controller!: ReadableByteStreamController;
  const demand = { pull };
  const stream = new Class({
    type: 'bytes',
    start: (given) => void (controller = given),
    pull: () => demand.pull(),
    cancel,
  }) as Stream;
  if (needsShield(Class)) shield(stream, controller);
  start(platform.addLane?.(stream, controller, demand) ?? controller);
  return stream;
}

export function newStream(start: Start, pull: () => void, cancel: () => void): Stream {
  const Class = streamClass();
  let stream: Stream;
  try {
    stream = newByteStream(Class, start, pull, cancel);
  } catch {
    // WebKit has no byte streams.
    stream = new Class({ start, pull, cancel }, { highWaterMark: 0 }) as Stream;
  }
  // Nor can it iterate a stream. Babel's `for await` looks for the string where there is no symbol.
  const key = Symbol.asyncIterator ?? '@@asyncIterator';
  if (!stream[key]) hide(stream, key, stream.values ?? iterate);
  return stream;
}
