import { copyBytes, isBytes } from '../base/primitives';
import { type ReadBare, readBare } from '../streams/read-fast-path';
import type { OutputStream } from './output-stream';

type Bytes = Uint8Array<ArrayBuffer>;

/** `Shortcut` in `crates/resume/src/connection.rs`, which says what each lets by. */
const enum Shortcut {
  None,
  WholeEvents,
  Copied,
  All,
}

/** The core looks through so many bytes at a time, which takes Hermes a few milliseconds. */
const COPY_SIZE = 64 * 1024;
const NOTHING = new Uint8Array(0);
const LF = 10;
const CR = 13;

/** One request and its reply: `Exchange` in `crates/resume/src/sys.rs`. */
export class Exchange {
  readonly response: Promise<Response>;
  signs = 0;
  private reply: Response | undefined;
  private reader: ReadableStreamDefaultReader<Bytes> | undefined;
  private readBare: ReadBare | undefined;
  private released = false;
  private isReading = false;
  private shortcut = Shortcut.None;
  private waiter: { resolve(chunk: Bytes | undefined): void; reject(error: unknown): void } | undefined;
  private copy = NOTHING;
  private copied = 0;

  /** With `ownsChunks`, nobody else has a chunk's buffer, which the app's stream takes for itself. */
  constructor(
    private readonly output: OutputStream,
    private readonly ownsChunks: boolean,
    private readonly controller: AbortController | undefined,
    send: (onLife: () => void) => Promise<unknown>,
  ) {
    this.response = new Promise<unknown>((resolve) => resolve(send(() => this.signs++))).then((reply) => {
      this.reply = reply as Response;
      if (this.released) this.release();
      if (typeof this.reply?.headers?.get !== 'function') throw new TypeError('the fetch option gave no Response');
      return this.reply;
    });
    // The core may have lost interest.
    this.response.catch(() => undefined);
  }

  next(shortcut: Shortcut): Promise<Bytes | undefined> {
    this.shortcut = shortcut;
    if (this.copy === NOTHING && (shortcut === Shortcut.WholeEvents || shortcut === Shortcut.Copied)) {
      this.copy = new Uint8Array(COPY_SIZE);
    }
    return new Promise((resolve, reject) => {
      this.reader ??= (this.reply?.body as ReadableStream<Bytes>).getReader();
      this.readBare = Reflect.get(this.reader, readBare) as ReadBare | undefined;
      this.waiter = { resolve, reject };
      this.output.onWanted = this.read;
      this.read();
    });
  }

  private readonly read = (): void => {
    if (this.isReading || !this.waiter || !this.output.sink) return;
    this.isReading = true;
    if (this.readBare?.(this.onRead as Parameters<ReadBare>[0], this.onError)) return;
    this.reader?.read().then(this.onRead, this.onError);
  };

  /** This runs for every event, so it is written for Hermes: no call that it can do without. */
  private readonly onRead = (result: ReadableStreamReadResult<Bytes>): void => {
    this.isReading = false;
    this.signs++;
    if (result.done || this.released) return this.takeWaiter()?.resolve(undefined);
    if (!this.ownsChunks && !isBytes(result.value)) return this.onError(new TypeError('a chunk is no Uint8Array'));
    const chunk = this.ownsChunks ? result.value : (copyBytes(result.value) as Bytes);
    const { shortcut, copied } = this;
    const { length } = chunk;
    if (length === 0) return this.read();
    if (shortcut !== Shortcut.All) {
      const before = chunk[length - 2];
      const endsEvent = chunk[length - 1] === LF && (before === LF || (before === CR && chunk[length - 3] === LF));
      const fits = shortcut === Shortcut.WholeEvents ? endsEvent : shortcut === Shortcut.Copied;
      if (!fits || copied + length > COPY_SIZE) return this.takeWaiter()?.resolve(chunk);
      this.copy.set(chunk, copied);
      this.copied = copied + length;
    }
    this.output.send(chunk);
  };

  private readonly onError = (error: unknown): void => this.takeWaiter()?.reject(error);

  private takeWaiter(): Exchange['waiter'] {
    const { waiter } = this;
    this.waiter = undefined;
    return waiter;
  }

  takeCopy(): Bytes {
    const taken = this.copy.subarray(0, this.copied);
    this.copied = 0;
    return taken;
  }

  release(): void {
    this.released = true;
    this.copy = NOTHING;
    // The app's `fetch` may ignore its signal. A promise that never settled would keep the core's closures.
    this.takeWaiter()?.resolve(undefined);
    Promise.resolve()
      .then(() => (this.reader ?? this.reply?.body)?.cancel())
      .catch(() => undefined);
    this.controller?.abort();
  }
}
