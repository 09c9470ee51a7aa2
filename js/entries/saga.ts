/** `rill-fetch/saga`: redux-saga event channels for requests, downloads and connectivity. */

import { type Buffer, END, eventChannel, type EventChannel } from 'redux-saga';
import { type Connectivity, type ConnectivityOptions, watchConnectivity } from './connectivity';
import type { DownloadResult, DownloadSnapshot, DownloadTask } from '../download/types';
import { fetch as defaultFetch } from './index';
import type { Fetch, FetchInit, FetchInput, Progress, StreamingResponse } from '../base/types';

const READERS = ['text', 'json', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;

/** The options of `requestChannel`: those of `fetch`, and two more. */
export interface RequestChannelInit extends FetchInit {
  /**
   * The method of the response that reads its body.
   *
   * @default 'text'
   */
  read?: (typeof READERS)[number];
  /**
   * The function that sends the request, such as one from `createFetch`.
   *
   * @default this package's `fetch`
   */
  fetch?: Fetch;
}

/** What a `requestChannel` emits. A response with an error status is a `'result'`, as in `fetch`. */
export type RequestEvent =
  | ({ type: 'progress'; direction: 'upload' | 'download' } & Progress)
  | { type: 'result'; response: StreamingResponse; body: unknown }
  | { type: 'error'; error: unknown };

/** What a `downloadChannel` emits. */
export type DownloadEvent =
  ({ type: 'progress' } & DownloadSnapshot) | ({ type: 'result' } & DownloadResult) | { type: 'error'; error: unknown };

/** A buffer in which a message replaces the previous one of the same kind, so a slow saga skips stale progress. */
function keepLatest<T>(kindOf: (message: T) => unknown): Buffer<T> {
  const messages: T[] = [];
  return {
    isEmpty: () => messages.length === 0,
    put(message) {
      if (messages.length > 0 && kindOf(messages[messages.length - 1] as T) === kindOf(message)) messages.pop();
      messages.push(message);
    },
    take: () => messages.shift(),
    flush: () => messages.splice(0),
  };
}

/**
 * Sends a request. The channel emits progress, then one result or error, then `END`. Closing it aborts the request.
 *
 * @example
 * const channel = requestChannel('/upload', { method: 'POST', body: form, read: 'json' });
 * try {
 *   while (true) yield put({ type: 'upload/event', event: yield take(channel) });
 * } finally {
 *   channel.close();
 * }
 */
export function requestChannel(input: FetchInput, init: RequestChannelInit = {}): EventChannel<RequestEvent> {
  const { read = 'text', fetch = defaultFetch, ...rest } = init;
  if (!READERS.includes(read)) throw new TypeError(`read must be one of ${READERS.join(', ')}`);
  return eventChannel<RequestEvent>(
    (emit) => {
      const controller = new AbortController();
      const given = rest.signal === undefined ? (input as Partial<Request>).signal : rest.signal;
      const forwardAbort = (): void => controller.abort(given?.reason);
      if (given?.aborted) forwardAbort();
      given?.addEventListener('abort', forwardAbort);
      const report =
        (direction: 'upload' | 'download', callback?: (progress: Progress) => void) => (progress: Progress) => {
          emit({ type: 'progress', direction, ...progress });
          callback?.(progress);
        };
      const request = async (): Promise<RequestEvent> => {
        const response = await fetch(input, {
          ...rest,
          signal: controller.signal,
          onUploadProgress: report('upload', rest.onUploadProgress),
          onDownloadProgress: report('download', rest.onDownloadProgress),
        });
        return { type: 'result', response, body: await response[read]() };
      };
      void request()
        .catch((error: unknown): RequestEvent => ({ type: 'error', error }))
        .then((event) => {
          emit(event);
          emit(END);
        });
      return () => {
        given?.removeEventListener('abort', forwardAbort);
        controller.abort();
      };
    },
    keepLatest((event) => (event.type === 'progress' ? event.direction : event.type)),
  );
}

/**
 * Follows a download. The channel emits progress, then one result or error, then `END`. Closing it before then
 * cancels the task.
 *
 * @example
 * const channel = downloadChannel(downloads.add(url, { name: 'talk.mp4' }));
 */
export function downloadChannel(task: DownloadTask): EventChannel<DownloadEvent> {
  return eventChannel<DownloadEvent>(
    (emit) => {
      let settled = false;
      const unsubscribe = task.subscribe((snapshot) => emit({ type: 'progress', ...snapshot }));
      const end = (event: DownloadEvent): void => {
        settled = true;
        unsubscribe();
        emit(event);
        emit(END);
      };
      task.done.then(
        (result) => end({ type: 'result', ...result }),
        (error: unknown) => end({ type: 'error', error }),
      );
      return () => {
        unsubscribe();
        // A failed task keeps its bytes, so that it can be resumed.
        if (!settled) void task.cancel();
      };
    },
    keepLatest((event) => event.type),
  );
}

/**
 * Emits the state of the network, at once and on each change. A slow saga gets only the latest.
 *
 * @example
 * const { online } = yield take(connectivityChannel({ netInfo: NetInfo }));
 */
export function connectivityChannel(options?: ConnectivityOptions): EventChannel<Connectivity> {
  return eventChannel<Connectivity>(
    (emit) => watchConnectivity(emit, options),
    keepLatest(() => 'state'),
  );
}
