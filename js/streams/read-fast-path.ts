/**
 * Delivers chunks to a default reader without going through the stream polyfill, which makes several promises and views
 * for each chunk. On Hermes that is most of the cost of a streamed event. `create.ts` adds this to each body's stream
 * on React Native.
 *
 * While the stream is open and empty, a single pending `read()` is a "bare read": a plain promise that the next chunk
 * resolves. Any other read goes to the stream. A bare read is always older than those, so it is settled first.
 */

import { hide, type Stream } from './class';

type Result = ReadableStreamReadResult<unknown>;
type Reader = ReadableStreamDefaultReader<unknown>;

/** Holds the function that the stream calls when it wants a chunk. An `EventFastPath` replaces it while attached. */
export interface Demand {
  pull(): void;
}

/** The part of a stream controller that the core uses. */
export interface Sink {
  readonly demand: Demand;
  enqueue(chunk: Uint8Array<ArrayBuffer>): void;
  close(): void;
  error(reason: unknown): void;
  readonly byobRequest: unknown;
}

/**
 * A read that takes callbacks and makes no promise, for rill-fetch/resume. It does nothing and returns false if an
 * ordinary `read()` is needed.
 */
export type ReadBare = (onRead: (result: Result) => void, onError: (reason: unknown) => void) => boolean;
export const readBare = Symbol.for('rill-fetch.readBare');

export function addReadFastPath(stream: Stream, controller: ReadableByteStreamController, demand: Demand): Sink {
  /** The default reader that holds the lock. */
  let current: Reader | undefined;
  let realReads = 0;
  /** The stream is open and empty, and no read is pending. */
  let isClear = false;
  /**
   * A BYOB reader can leave bytes in the stream that we cannot see, so the first one turns the fast path off for good.
   */
  let hadByob = false;
  let resolveBare: ((result: Result) => void) | undefined;
  let rejectBare: (reason: unknown) => void;

  function wait(resolve: typeof resolveBare, reject: typeof rejectBare): void {
    resolveBare = resolve;
    rejectBare = reject;
  }

  /** Settles the bare read, if there is one: as done, or else by rejecting it with `reason`. */
  function leave(isDone: boolean, reason?: unknown): void {
    if (isDone) resolveBare?.({ value: undefined, done: true });
    else if (resolveBare) rejectBare(reason);
    resolveBare = undefined;
    isClear = false;
    realReads = 0;
  }

  function adopt(reader: Reader): void {
    const { read, cancel, releaseLock } = reader;
    current = reader;
    hide(reader, 'read', () => {
      if (current !== reader) return read.call(reader);
      if (!isClear) {
        if (controller.desiredSize === 0) realReads++;
        return read.call(reader);
      }
      isClear = false;
      const promise = new Promise<Result>(wait);
      demand.pull();
      return promise;
    });
    hide(reader, readBare, ((onRead, onError) => {
      if (current !== reader || !isClear) return false;
      isClear = false;
      wait(onRead, onError);
      demand.pull();
      return true;
    }) satisfies ReadBare);
    hide(reader, 'cancel', (reason: unknown) => {
      if (current === reader) leave(true);
      return cancel.call(reader, reason);
    });
    hide(reader, 'releaseLock', () => {
      if (current === reader) {
        leave(false, resolveBare && new TypeError('The reader was released'));
        current = undefined;
      }
      releaseLock.call(reader);
    });
  }

  const { getReader } = stream;
  hide(stream, 'getReader', (options?: { mode?: 'byob' }) => {
    const reader = getReader.call(stream, options) as Reader;
    hadByob ||= options?.mode !== undefined;
    if (!hadByob) adopt(reader);
    return reader;
  });

  return {
    demand,
    enqueue(value) {
      const resolve = resolveBare;
      if (resolve) {
        resolveBare = undefined;
        isClear = realReads === 0;
        resolve({ value, done: false });
        // The stream has already pulled for the reads queued behind this one, and will not pull again.
        if (!isClear) demand.pull();
        return;
      }
      // Set this first, because the stream may call `pull` again from inside `enqueue`.
      isClear = realReads === 1;
      if (realReads > 0) realReads--;
      controller.enqueue(value);
    },
    close() {
      leave(true);
      controller.close();
    },
    error(reason) {
      leave(false, reason);
      controller.error(reason);
    },
    get byobRequest() {
      return controller.byobRequest;
    },
  };
}
