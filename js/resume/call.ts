import { isOwn } from '../base/own';
import { isObject, newError, report } from '../base/primitives';
import type { Fetch, FetchInit, FetchInput, Progress } from '../base/types';
import { core } from './core';
import { Exchange } from './exchange';
import { OutputStream } from './output-stream';
import { FirstRequest, type Next, type Sendable, sizeOf } from './requests';
import { withBody } from './response';
import { Surroundings } from './surroundings';
import type { Cut, Reconnection, ResumeOptions, ServerEvent, StreamState } from './types';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

export type Options = ResumeOptions & { fetch: Fetch };

/** `Settings` in `crates/resume/src/options.rs`. */
export const settingsOf = ({ retries, retryDelay, stallTimeout, fetch, reconnect, isLast }: Options) => ({
  retries,
  retryDelay,
  stallTimeout,
  hasOwnFetch: isOwn(fetch),
  hasReconnect: !!reconnect,
  hasIsLast: !!isLast,
  onReactNative: NATIVE_BUILD,
});

/** `Answer` in `crates/resume/src/reconnect.rs`. */
type Answer = (Reconnection & { uploadSize: number }) | 'not valid';

/** One call of the resumable `fetch`: `Call` in `crates/resume/src/sys.rs`. */
export class Call {
  readonly settings: ReturnType<typeof settingsOf>;
  readonly description: FirstRequest['description'];
  readonly output = new OutputStream();
  readonly stopped: Promise<void>;
  first!: Exchange;
  private readonly request: FirstRequest;
  private stop!: () => void;
  private isOver = false;
  private loaded = 0;

  constructor(
    private readonly options: Options,
    input: FetchInput,
    init: FetchInit | undefined,
  ) {
    this.request = new FirstRequest(input, init, !!options.reconnect);
    this.description = this.request.description;
    const stallTimeout = (this.request.init.stallTimeout ??= options.stallTimeout);
    this.settings = settingsOf({ ...options, stallTimeout });
    this.stopped = new Promise((resolve) => (this.stop = resolve));
  }

  async start(): Promise<Response> {
    const { signal } = this.request;
    if (signal?.aborted) throw this.abortReason();
    signal?.addEventListener('abort', this.onAbort);
    try {
      const isRelayed = await core().open(this);
      if (signal?.aborted) throw this.abortReason();
      const response = await this.first.response;
      if (isRelayed && response.body) return this.relay(response, response.body);
      this.finish();
      return response;
    } catch (error) {
      this.abort();
      throw signal?.aborted ? this.abortReason() : error;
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
    void core()
      .relay(this)
      .then(() => this.output.close())
      .catch((error: unknown) => this.output.fail(error))
      .then(this.abort);
  };

  private abortReason(): unknown {
    return this.request.signal?.reason ?? newError('AbortError', 'The operation was aborted');
  }

  private readonly onAbort = (): void => {
    this.output.fail(this.abortReason());
    this.abort();
  };

  /** Ends everything. The core lets go of any later request as it stops. */
  readonly abort = (): void => {
    this.finish();
    this.output.forget();
    this.first?.release();
  };

  private finish(): void {
    this.isOver = true;
    this.request.signal?.removeEventListener('abort', this.onAbort);
    this.stop();
  }

  sendFirst(watched: boolean): Exchange {
    // Otherwise it keeps the app's own signal, so that a reply that is not relayed needs nothing more of us.
    const controller = watched ? new AbortController() : undefined;
    this.first = this.send([this.request.input, this.request.init], controller, watched, 0);
    return this.first;
  }

  sendNext(next: Next, watched: boolean): Exchange {
    if (this.isOver) throw new Error('it was stopped');
    return this.send(this.request.following(next), new AbortController(), watched, next.offset);
  }

  private send([input, init]: Sendable, controller: AbortController | undefined, watched: boolean, offset: number) {
    const { fetch } = this.options;
    const { onDownloadProgress } = init;
    return new Exchange(this.output, isOwn(fetch), controller, (onLife) => {
      const own = controller ? { ...init, signal: controller.signal } : { ...init };
      // On React Native, this count is the only sign of a reply that does not stream.
      if (watched || typeof onDownloadProgress === 'function') {
        own.onDownloadProgress = (progress) => {
          onLife();
          this.showProgress(progress, offset, onDownloadProgress);
        };
      }
      return fetch(input, own);
    });
  }

  /** The counts are those of the whole body, and never go back. */
  private showProgress({ loaded, total }: Progress, offset: number, listener: FetchInit['onDownloadProgress']): void {
    if (offset + loaded < this.loaded) return;
    this.loaded = offset + loaded;
    listener?.({ loaded: this.loaded, total: total === undefined ? undefined : offset + total });
  }

  async reconnect(firstEvent: Cut['firstEvent'], lastEvent: Cut['lastEvent']): Promise<Answer | undefined> {
    const cut = { request: this.request.copy(), response: await this.first.response, firstEvent, lastEvent };
    const given = await this.options.reconnect?.(cut);
    if (given === undefined || given === null) return undefined;
    // A URL or a Request would pass for an answer that says something else.
    if (!isObject(given) || 'href' in given || 'method' in given) return 'not valid';
    const { url, init, replays } = given;
    return { url: isObject(url) ? (url.href ?? url) : url, init, replays, uploadSize: sizeOf(init?.body) };
  }

  isLast(event: ServerEvent): boolean {
    return !!this.options.isLast?.(event);
  }

  show(state: StreamState): void {
    try {
      if (!this.isOver) this.options.onState?.(state);
    } catch (error) {
      report(error);
    }
  }

  surroundings(onChange: () => void): Surroundings {
    return new Surroundings(this.options, onChange);
  }
}
