import type { FetchInit } from '../base/types';
import type { RetryOptions } from '../retry/types';

/** A server-sent event. `id` and `event` are `undefined` where it has no such field of its own. */
export interface ServerEvent {
  id: string | undefined;
  event: string | undefined;
  data: string;
}

export interface Cut {
  /** A copy of the first request. Its body can be read, unless it was a stream. */
  request: Request;
  /** The first reply, for its status and headers. */
  response: Response;
  /** Of the events that were delivered, if there were any. */
  firstEvent: ServerEvent | undefined;
  lastEvent: ServerEvent | undefined;
}

export interface Reconnection {
  /** It may be relative to the first request's URL, which is also the default. */
  url?: string | URL;
  /** A GET by default. To the first request's origin, its headers are added to those of that request. */
  init?: FetchInit;
  /** The reply starts from the first byte, so what went out is checked and skipped. */
  replays?: boolean;
}

export type StreamState = 'open' | 'waiting' | 'reconnecting';

export type { AppState } from '../retry/types';

export interface ResumeOptions extends RetryOptions {
  /** Gives the request that goes on after a cut, or `undefined` for `Last-Event-ID` and `Range`. */
  reconnect?: (cut: Cut) => Reconnection | undefined | Promise<Reconnection | undefined>;
  /** Knows the event that ends the stream. A close before it is a cut. */
  isLast?: (event: ServerEvent) => boolean;
  /** After so many milliseconds with nothing arriving, a connection counts as lost. Off by default. */
  stallTimeout?: number;
  /** Any `fetch` whose responses have `body`. This package's by default. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each library has its own types for these
  fetch?: (input: any, init?: any) => Promise<unknown>;
  onState?: (state: StreamState) => void;
}
