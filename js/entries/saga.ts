import { type Buffer, END, eventChannel, type EventChannel } from 'redux-saga';
import { type Connectivity, type ConnectivityOptions, watchConnectivity } from './connectivity';
import type { DownloadResult, DownloadSnapshot, DownloadTask } from '../download/types';
import { fetch as defaultFetch } from './index';
import type { Fetch, FetchInit, FetchInput, Progress, StreamingResponse } from '../base/types';

const READERS = ['text', 'json', 'bytes', 'arrayBuffer', 'blob', 'formData'] as const;

export interface RequestChannelInit extends FetchInit {
  /** How to read the body. `'text'` by default. */
  read?: (typeof READERS)[number];
  fetch?: Fetch;
}

export type RequestEvent =
  | ({ type: 'progress'; direction: 'upload' | 'download' } & Progress)
  | { type: 'result'; response: StreamingResponse; body: unknown }
  | { type: 'error'; error: unknown };

export type DownloadEvent =
  ({ type: 'progress' } & DownloadSnapshot) | ({ type: 'result' } & DownloadResult) | { type: 'error'; error: unknown };

/** A queue in which a message replaces the one before it if both are of one kind. */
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

/** Progress, then one result or error, then END. Closing the channel aborts the request. */
export function requestChannel(input: FetchInput, init: RequestChannelInit = {}): EventChannel<RequestEvent> {
  const { read = 'text', fetch = defaultFetch, ...rest } = init;
  if (!READERS.includes(read)) throw new TypeError(`read must be one of ${READERS.join(', ')}`);
  return eventChannel<RequestEvent>(
    (emit) => {
      const controller = new AbortController();
      const given = rest.signal === undefined ? (input as Partial<Request>).signal : rest.signal;
      const follow = (): void => controller.abort(given?.reason);
      if (given?.aborted) follow();
      given?.addEventListener('abort', follow);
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
        given?.removeEventListener('abort', follow);
        controller.abort();
      };
    },
    keepLatest((event) => (event.type === 'progress' ? event.direction : event.type)),
  );
}

/** The task's progress, then one result or error, then END. Closing the channel cancels the task. */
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

/** The state of the network, now and on each change. A slow saga gets the latest. */
export function connectivityChannel(options?: ConnectivityOptions): EventChannel<Connectivity> {
  return eventChannel<Connectivity>(
    (emit) => watchConnectivity(emit, options),
    keepLatest(() => 'state'),
  );
}
