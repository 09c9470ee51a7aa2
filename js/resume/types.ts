/** The public types of `rill-fetch/resume`. */

import type { FetchInit } from '../base/types';
import type { RetryOptions } from '../retry/types';

export type { AppState } from '../retry/types';

/** A server-sent event. */
export interface ServerEvent {
  /** `undefined` if the event has no `id` field of its own. */
  id: string | undefined;
  /** `undefined` if the event has no `event` field. */
  event: string | undefined;
  /** Its `data` lines, joined by newlines. Empty if it has none. */
  data: string;
}

/**
 * Why a connection or a whole stream failed. At run time it is a plain `TypeError`.
 *
 * @example
 * try {
 *   await response.text();
 * } catch (error) {
 *   if ((error as ResumeError).status === 401) signIn();
 * }
 */
export interface ResumeError extends TypeError {
  /** The HTTP status, if the server refused a request. */
  status?: number;
  /** The underlying failure, such as the last network error or what a callback threw. */
  cause?: unknown;
}

/** The argument of `reconnect`. */
export interface Cut {
  /** A new copy of the first request. Its body can be read, unless it was a stream. */
  request: Request;
  /** The first response, for its status and headers. Do not read its body. */
  response: Response;
  /** The first event with data that was delivered, if there was one. */
  firstEvent: ServerEvent | undefined;
  /** The last event with data that was delivered, if there was one. */
  lastEvent: ServerEvent | undefined;
  /** The number of this attempt, counted from 1 since the last connection that worked. */
  attempt: number;
  /** What ended the connection or the previous attempt. After a 401 or 403, it has that `status`. */
  error: ResumeError;
}

/** What `reconnect` returns. With only `init.headers`, it means the usual request with those headers added. */
export interface Reconnection {
  /**
   * Absolute, or relative to the first request's URL.
   *
   * @default the first request's URL
   */
  url?: string | URL;
  /** A GET by default. The first request's headers are added if it goes to the same origin. */
  init?: FetchInit;
  /**
   * Whether the response starts again from the first byte. What was already delivered is then compared and skipped.
   * Otherwise the response must start just after what was delivered.
   *
   * @default false
   */
  replays?: boolean;
}

/** `'waiting'` is the pause before an attempt, and `'reconnecting'` is the attempt itself. */
export type StreamState = 'open' | 'waiting' | 'reconnecting';

/** The second argument of `onState`. */
export interface StateInfo {
  /** A copy of the request, with its `Idempotency-Key`. It is the same object in every `onState` and `onEnd` call. */
  readonly request: Request;
  /** The number of the attempt, counted from 1. It is 0 when the first request opens without a retry. */
  attempt: number;
  /** The failure that led to this attempt. `undefined` in the state `'open'`. */
  error: ResumeError | undefined;
}

/** The argument of `onEnd`. */
export interface EndInfo {
  /** The same object that `onState` gets. */
  readonly request: Request;
  /** The first response, for its status and headers. `undefined` if none arrived. */
  response: Response | undefined;
  /** Cancelling the body counts as `'aborted'`. A response with an error status is `'done'` as soon as it arrives. */
  reason: 'done' | 'aborted' | 'failed';
  /** The error if it failed, or the signal's reason if it was aborted. */
  error: unknown;
}

/** The options of `createResumableFetch`. */
export interface ResumeOptions extends RetryOptions {
  /**
   * Whether a request may be sent again as it was: if it is lost before its headers, gets a 408, 429, 502, 503 or
   * 504, or is cut later and has no other way to resume. Unless it is a GET or HEAD, it gets a random
   * `Idempotency-Key` if it has none. The server must give the same response for the same key.
   *
   * @default false
   * @example
   * createResumableFetch({ idempotent: (request) => request.url.endsWith('/api/chat') });
   */
  idempotent?: boolean | ((request: Request) => boolean);
  /**
   * Called before each attempt to resume. Return the request to send, or `undefined` for the usual one. If it throws,
   * that attempt has failed.
   *
   * @example
   * createResumableFetch({
   *   reconnect: async () => ({ init: { headers: { Authorization: `Bearer ${await getToken()}` } } }),
   * });
   */
  reconnect?: (cut: Cut) => Reconnection | undefined | Promise<Reconnection | undefined>;
  /**
   * Return `true` for the stream's final event, such as `[DONE]`. A close before that event is a cut, and a cut after
   * it is the end. It is called when a connection ends, for the latest events.
   *
   * @example
   * createResumableFetch({ isLast: (event) => event.data === '[DONE]' });
   */
  isLast?: (event: ServerEvent) => boolean;
  /**
   * A connection counts as lost once nothing has arrived for this many milliseconds. It also limits how long
   * `reconnect` may take. Make it longer than the server's longest pause.
   *
   * @default no limit
   */
  stallTimeout?: number;
  /**
   * Any `fetch` whose responses have `body`.
   *
   * @default this package's `fetch`
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each library has its own types for these
  fetch?: (input: any, init?: any) => Promise<unknown>;
  /**
   * Called whenever a request's state changes.
   *
   * @example
   * createResumableFetch({ onState: (state, { request }) => setReconnecting(request.url, state !== 'open') });
   */
  onState?: (state: StreamState, info: StateInfo) => void;
  /**
   * Called once for each request, when its body has been read to the end, or it has been aborted or has failed.
   *
   * @example
   * createResumableFetch({ onEnd: ({ request }) => setReconnecting(request.url, false) });
   */
  onEnd?: (info: EndInfo) => void;
}
