/** One call of the resumable `fetch`. Starts the core, and connects it to the app's `fetch`, signal and callbacks. */

import { isOwn } from '../base/own';
import { newError, report } from '../base/primitives';
import type { Fetch, FetchInit, FetchInput, Progress } from '../base/types';
import { Network } from '../retry/network';
import { core } from './core';
import { EventLog } from './event-log';
import { Exchange } from './exchange';
import { OutputStream } from './output-stream';
import type { Bytes } from './pending-bytes';
import { type Answer, type FetchArguments, FirstRequest, type HeaderPairs } from './requests';
import { withBody } from './response';
import type { EndInfo, ResumeError, ResumeOptions, StreamState } from './types';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

export type Options = ResumeOptions & { fetch: Fetch };

/** `RawOptions` in `crates/resume/src/sys.rs`. */
export const settingsOf = (
  { retries, retryDelay, stallTimeout, fetch, reconnect, isLast, onEnd }: Options,
  request?: FirstRequest,
) => ({
  retries,
  retryDelay,
  stallTimeout,
  hasOwnFetch: isOwn(fetch),
  hasReconnect: !!reconnect,
  hasIsLast: !!isLast,
  hasOnEnd: !!onEnd,
  onReactNative: NATIVE_BUILD,
  isGet: !!request?.isGet,
  isIdempotent: !!request?.isIdempotent,
  uploadSize: request?.uploadSize ?? 0,
});

/** `Call` in `crates/resume/src/sys.rs`, which documents the members that the core uses. */
export class Call {
  readonly settings: ReturnType<typeof settingsOf>;
  readonly url: string;
  readonly output = new OutputStream();
  readonly events: EventLog;
  readonly stopped: Promise<void>;
  first!: Exchange;
  private readonly request: FirstRequest;
  private stop!: () => void;
  private isStopped = false;
  private hasReportedEnd = false;
  private lastStep = '';
  private response: Response | undefined;
  private shownRequest: Request | undefined;
  private countsProgress = false;
  private loaded = 0;

  constructor(
    private readonly options: Options,
    input: FetchInput,
    init: FetchInit | undefined,
  ) {
    this.request = new FirstRequest(input, init, options);
    const stallTimeout = (this.request.init.stallTimeout ??= options.stallTimeout);
    this.settings = settingsOf({ ...options, stallTimeout }, this.request);
    this.url = this.request.url;
    this.events = new EventLog(options.isLast);
    this.stopped = new Promise((resolve) => (this.stop = resolve));
  }

  async start(): Promise<Response> {
    const { signal } = this.request;
    try {
      if (signal?.aborted) throw this.abortReason();
      signal?.addEventListener('abort', this.onAbort);
      const isRelayed: unknown = await core().open(this);
      if (signal?.aborted) throw this.abortReason();
      const response = (this.response = await this.first.response);
      const body = isRelayed ? response.body : null;
      // An app often leaves the body of an error response unread.
      if (!body || this.first.status >= 300) this.reportEnd('done');
      if (body) return this.relay(response, body);
      this.stopCore();
      return response;
    } catch (error) {
      const reason = signal?.aborted ? this.abortReason() : error;
      this.end(signal?.aborted ? 'aborted' : 'failed', reason);
      throw reason;
    }
  }

  private relay(response: Response, body: ReadableStream): Response {
    const { output } = this;
    const Class = globalThis.ReadableStream ?? (body.constructor as typeof ReadableStream);
    const stream = output.open(Class, this);
    output.onWanted = this.onFirstRead;
    return withBody(response, stream, this.failure);
  }

  private readonly failure = (): OutputStream['failure'] => this.output.failure;

  private readonly onFirstRead = (): void => {
    this.output.onWanted = undefined;
    core().relay(this).then(this.onComplete, this.onFailure);
  };

  private readonly onComplete = (tail: Bytes | undefined): void => {
    this.output.close(tail);
    this.end('done');
  };

  private readonly onFailure = (error: unknown): void => {
    this.output.fail(error);
    this.end('failed', error);
  };

  private abortReason(): unknown {
    return this.request.signal?.reason ?? newError('AbortError', 'The operation was aborted');
  }

  private readonly onAbort = (): void => {
    const reason = this.abortReason();
    this.output.fail(reason);
    this.end('aborted', reason);
  };

  /** Called when the app cancels the body, or drops it and it is collected. */
  readonly abort = (): void => this.end('aborted');

  /** The core releases any later connection as it stops. */
  private end(reason: EndInfo['reason'], error?: unknown): void {
    this.stopCore();
    this.output.forget();
    this.first?.release();
    this.reportEnd(reason, error);
  }

  private stopCore(): void {
    this.isStopped = true;
    this.request.signal?.removeEventListener?.('abort', this.onAbort);
    this.stop();
  }

  private reportEnd(reason: EndInfo['reason'], error?: unknown): void {
    if (this.hasReportedEnd) return;
    this.hasReportedEnd = true;
    this.notify(() => this.options.onEnd?.(this.withRequest({ response: this.response, reason, error })));
  }

  showState(state: StreamState, attempt: number, error: ResumeError | undefined): void {
    const step = state === 'open' ? state : state + attempt;
    if (this.isStopped || step === this.lastStep) return;
    this.lastStep = step;
    this.notify(() => this.options.onState?.(state, this.withRequest({ attempt, error })));
  }

  /** The request is made only if the app reads it, because that copies its body. */
  private withRequest<T extends object>(info: T): T & { request: Request } {
    const get = (): Request => (this.shownRequest ??= this.request.copy());
    return Object.defineProperty(info, 'request', { get, enumerable: true }) as T & { request: Request };
  }

  private notify(callApp: () => void): void {
    try {
      callApp();
    } catch (error) {
      report(error);
    }
  }

  async askReconnect(attempt: number, error: ResumeError): Promise<Answer | undefined> {
    const events = await this.events.firstAndLast();
    if (this.isStopped) return undefined;
    const cut = { request: this.request.copy(), response: this.response!, ...events, attempt, error };
    const given = await this.options.reconnect?.(cut);
    return given === undefined || given === null ? undefined : this.request.answerOf(given);
  }

  newNetwork(onChange: () => void): Network {
    return new Network(this.options.connectivity, onChange, this.options.appState);
  }

  sendFirst(countsProgress: boolean): Exchange {
    this.countsProgress = countsProgress;
    // Otherwise the request keeps the app's own signal, so that its response can be handed over untouched.
    const controller = countsProgress || this.request.isIdempotent ? new AbortController() : undefined;
    this.first = this.send(() => this.request.original(), controller, 0);
    return this.first;
  }

  sendNext(
    answer: Answer | undefined,
    url: string | undefined,
    isSameOrigin: boolean,
    position: HeaderPairs,
    streams: boolean,
    offset: number,
  ): Exchange {
    const [input, init] =
      answer && url !== undefined
        ? this.request.custom(answer, url, isSameOrigin, position)
        : this.request.repeated(answer, position);
    if (streams && url !== undefined) init.reactNative ??= { textStreaming: true };
    return this.send(() => [input, init], new AbortController(), offset);
  }

  private send(build: () => FetchArguments, controller: AbortController | undefined, offset: number): Exchange {
    const { fetch } = this.options;
    return new Exchange(this.output, isOwn(fetch), controller, (onActivity) => {
      // The app may have aborted from inside a callback, which the core learns only at its next wait.
      if (this.isStopped) throw this.abortReason();
      const [input, init] = build();
      const { onDownloadProgress } = init;
      const own = controller ? { ...init, signal: controller.signal } : { ...init };
      // On React Native, progress is the only sign of activity for a response that does not stream.
      if (this.countsProgress || typeof onDownloadProgress === 'function') {
        own.onDownloadProgress = (progress) => {
          onActivity();
          this.showProgress(progress, offset, onDownloadProgress);
        };
      }
      return fetch(input, own);
    });
  }

  /** Reports progress for the whole body, and never lets it go back. */
  private showProgress({ loaded, total }: Progress, offset: number, listener: FetchInit['onDownloadProgress']): void {
    if (offset + loaded < this.loaded) return;
    this.loaded = offset + loaded;
    listener?.({ loaded: this.loaded, total: total === undefined ? undefined : offset + total });
  }
}
