// The types that resumable.ts, the stores and the routes share.

export type Handler = (request: Request) => Promise<Response>;

/** Holds what the server's processes share. See memory-store.ts and redis-store.ts. */
export interface Store {
  get(key: string): Promise<string | null>;
  /** Returns whether it wrote. With `ifAbsent`, it keeps an existing value, in one atomic step. */
  set(key: string, value: string, ttlMs: number, ifAbsent?: boolean): Promise<boolean>;
  delete(key: string): Promise<unknown>;
  /** Reads `text` to its end for `follow`, and returns a copy that may be cancelled. */
  share(id: string, text: ReadableStream<string>): Promise<ReadableStream<string>>;
  /** Returns a shared stream from its start, or `undefined` if it is not running. */
  follow(id: string): Promise<ReadableStream<string> | undefined>;
}

export type Interruption = 'stopped' | 'failed' | 'too long';

export interface Options {
  store: Store;
  /** Returns the text that ends an interrupted answer, so that the client does not take its end for a cut. */
  ending: (reason: Interruption) => string;
  /** The interval of the comments that are added to an event stream. Default: 10 seconds. */
  heartbeatMs?: number;
  /** How long an answer may run, and how long it is kept afterwards. Default: one hour. */
  ttlMs?: number;
  /** The most that the handler may send in one answer. Default: 2 MB. */
  maxBytes?: number;
}
