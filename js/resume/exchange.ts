/** One request and its response. It reads the body for the core, and delivers most chunks without waking the core. */

import { copyBytes, isBytes } from '../base/primitives';
import { type ReadBare, readBare } from '../streams/read-fast-path';
import type { OutputStream } from './output-stream';
import { type Bytes, PendingBytes } from './pending-bytes';

/** `Shortcut` in `crates/resume/src/sys.rs`, which says what each value allows. */
type Shortcut = 'none' | 'whole-events' | 'copied' | 'all';

/** The core is woken to parse the copy once it is this large. That takes Hermes a few milliseconds. */
const MAX_COPY = 64 * 1024;
const EMPTY = new Uint8Array(0);
const LF = 10;
const CR = 13;

/** `Exchange` in `crates/resume/src/sys.rs`, which documents its members. */
export class Exchange {
  readonly response: Promise<Response>;
  readonly pending = new PendingBytes();
  status = 0;
  isCrossOrigin = false;
  activity = 0;
  private shortcut: Shortcut = 'none';
  private received: Response | undefined;
  private reader: ReadableStreamDefaultReader<Bytes> | undefined;
  private readBare: ReadBare | undefined;
  private isReleased = false;
  private isReading = false;
  /** Settles the promise of `next`. */
  private waiter: { resolve(chunk: Bytes | undefined): void; reject(error: unknown): void } | undefined;
  private copy = EMPTY;
  private copied = 0;

  /** The app's stream takes each chunk's buffer. So unless `ownsChunks` says that nobody else uses it, it is copied. */
  constructor(
    private readonly output: OutputStream,
    private readonly ownsChunks: boolean,
    private readonly controller: AbortController | undefined,
    send: (onActivity: () => void) => Promise<unknown>,
  ) {
    this.response = new Promise<unknown>((resolve) => resolve(send(() => this.activity++))).then((given) => {
      const response = (this.received = given as Response);
      if (this.isReleased) this.release();
      if (typeof response?.headers?.get !== 'function') throw new TypeError('the fetch option gave no Response');
      this.status = Number(response.status);
      this.isCrossOrigin = response.type === 'cors';
      return response;
    });
    // The core may have stopped waiting for it.
    this.response.catch(() => undefined);
  }

  header(name: string): string | undefined {
    return this.received?.headers.get(name)?.toString();
  }

  setShortcut(shortcut: Shortcut): void {
    this.shortcut = shortcut;
    this.output.onWanted = this.read;
  }

  next(): Promise<Bytes | undefined> {
    return new Promise((resolve, reject) => {
      this.reader ??= (this.received?.body as ReadableStream<Bytes>).getReader();
      this.readBare = Reflect.get(this.reader, readBare) as ReadBare | undefined;
      this.waiter = { resolve, reject };
      this.output.onWanted = this.read;
      this.read();
    });
  }

  private readonly read = (): void => {
    if (this.isReading || !this.waiter || !this.output.sink) return;
    this.isReading = true;
    try {
      if (this.readBare?.(this.onRead as Parameters<ReadBare>[0], this.onError)) return;
      this.reader?.read().then(this.onRead).catch(this.onError);
    } catch (error) {
      this.onError(error);
    }
  };

  /** This runs for every event, so it avoids function calls, which are slow on Hermes. */
  private readonly onRead = (result: ReadableStreamReadResult<Bytes>): void => {
    this.isReading = false;
    if (result.done || this.isReleased) return this.takeWaiter()?.resolve(undefined);
    this.activity++;
    if (!this.ownsChunks && !isBytes(result.value)) return this.onError(new TypeError('a chunk is no Uint8Array'));
    const chunk = this.ownsChunks ? result.value : (copyBytes(result.value) as Bytes);
    const { shortcut, copied } = this;
    const { length } = chunk;
    if (length === 0) return this.read();
    if (shortcut !== 'all') {
      const before = chunk[length - 2];
      const endsEvent = chunk[length - 1] === LF && (before === LF || (before === CR && chunk[length - 3] === LF));
      const isAllowed = shortcut === 'whole-events' ? endsEvent : shortcut === 'copied';
      if (!isAllowed || (copied + length > this.copy.length && !this.growCopy(copied + length))) {
        return this.takeWaiter()?.resolve(chunk);
      }
      this.copy.set(chunk, copied);
      this.copied = copied + length;
    }
    this.output.send(chunk);
  };

  private growCopy(needed: number): boolean {
    if (needed > MAX_COPY) return false;
    const larger = new Uint8Array(Math.min(4 * needed, MAX_COPY));
    larger.set(this.copy);
    this.copy = larger;
    return true;
  }

  private readonly onError = (error: unknown): void => this.takeWaiter()?.reject(error);

  private takeWaiter(): Exchange['waiter'] {
    const { waiter } = this;
    this.waiter = undefined;
    return waiter;
  }

  takeCopy(): Bytes | undefined {
    const { copied } = this;
    this.copied = 0;
    return copied > 0 ? (copyBytes(this.copy.subarray(0, copied)) as Bytes) : undefined;
  }

  release(): void {
    this.isReleased = true;
    this.copy = EMPTY;
    this.copied = 0;
    this.pending.discard(this.pending.length);
    // The app's `fetch` may ignore its signal, and a promise that never settled would leak the core's closures.
    this.takeWaiter()?.resolve(undefined);
    // In microtasks, because both can run the app's code, and an exception must not reach the core.
    Promise.resolve()
      .then(() => (this.reader ?? this.received?.body)?.cancel())
      .catch(() => undefined);
    Promise.resolve()
      .then(() => this.controller?.abort())
      .catch(() => undefined);
  }
}
