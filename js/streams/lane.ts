/**
 * A short way from the core to a default reader. A polyfill's byte stream takes several promises and
 * views for each chunk, which on Hermes is most of what a streamed event costs.
 *
 * While the stream is open and empty, a lone `read()` is a bare promise that the next chunk resolves.
 * Anything else first turns that promise into a real read, so the stream keeps all its own rules.
 */

import { hide, type Stream } from './class';

type Result = ReadableStreamReadResult<unknown>;
type Reader = ReadableStreamDefaultReader<unknown>;

/** Where a stream's wish for a chunk goes. Whoever feeds the stream for a while may take it over. */
export interface Demand {
  pull(): void;
}

/** What the core uses of a controller. */
export interface Sink {
  readonly demand: Demand;
  enqueue(chunk: Uint8Array<ArrayBuffer>): void;
  close(): void;
  error(reason: unknown): void;
  readonly byobRequest: unknown;
}

export function addLane(stream: Stream, controller: ReadableByteStreamController, demand: Demand): Sink {
  /** The real `read` of the default reader that holds the lock. */
  let readReally: (() => Promise<Result>) | undefined;
  let realReads = 0;
  /** The stream is open and empty, and no read is pending. */
  let isClear = false;
  let resolveBare: ((result: Result | Promise<Result>) => void) | undefined;

  function leave(): void {
    const resolve = resolveBare;
    isClear = false;
    resolveBare = undefined;
    if (resolve && readReally) resolve(readReally());
  }

  function wait(resolve: typeof resolveBare): void {
    resolveBare = resolve;
  }

  function adopt(reader: Reader): void {
    const { read, cancel, releaseLock } = reader;
    const readOwn = (): Promise<Result> => {
      if (readReally === readOwn && controller.desiredSize === 0) realReads++;
      return read.call(reader);
    };
    readReally = readOwn;
    realReads = 0;
    hide(reader, 'read', () => {
      if (readReally !== readOwn) return readOwn();
      if (!isClear) {
        leave();
        return readOwn();
      }
      isClear = false;
      const promise = new Promise<Result>(wait);
      demand.pull();
      return promise;
    });
    hide(reader, 'cancel', (reason: unknown) => {
      if (readReally === readOwn) leave();
      return cancel.call(reader, reason);
    });
    hide(reader, 'releaseLock', () => {
      if (readReally === readOwn) {
        leave();
        readReally = undefined;
        realReads = 0;
      }
      releaseLock.call(reader);
    });
  }

  const { getReader } = stream;
  hide(stream, 'getReader', (options?: { mode?: 'byob' }) => {
    const reader = getReader.call(stream, options) as Reader;
    if (options?.mode === undefined) adopt(reader);
    return reader;
  });

  return {
    demand,
    enqueue(value) {
      const resolve = resolveBare;
      if (resolve) {
        resolveBare = undefined;
        isClear = true;
        return resolve({ value, done: false });
      }
      // First, since the stream may pull again from inside `enqueue`.
      isClear = realReads === 1;
      if (realReads > 0) realReads--;
      controller.enqueue(value);
    },
    close() {
      controller.close();
      leave();
    },
    error(reason) {
      controller.error(reason);
      leave();
    },
    get byobRequest() {
      return controller.byobRequest;
    },
  };
}
