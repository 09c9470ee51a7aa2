import type { Connectivity } from '../base/network-types';
import { fetch, Headers, Request } from 'rill-fetch';
import { report } from '../base/primitives';
import { Attempt } from './attempt';
import { blobBody, type Body, mayBeNative, streamBody } from './body';
import { core } from './core';
import { Exchange } from './exchange';
import { type Extras, extrasOf } from './extras';
import { watchNetwork } from './network';
import type { DownloaderOptions, DownloadStorage } from './types';
import { type Task, View } from './view';

/** `Queue` in `crates/download/src/sys.rs`. */
export class Queue {
  readonly tasks = new Map<string, Task>();
  private readonly fetch: NonNullable<DownloaderOptions['fetch']>;
  readonly wifiOnly: boolean;
  readonly storage: DownloadStorage;
  network: Connectivity | undefined;
  /** NetInfo's probe has reached the internet on this device, and now does not. */
  cutOff = false;
  private hasReached = false;
  /** The last job that was scheduled for each key. */
  private readonly tails = new Map<string, Promise<unknown>>();
  private unwatch: (() => void) | undefined;

  constructor(private readonly options: DownloaderOptions) {
    const { storage, concurrency, retries, retryDelay, connectivity } = options;
    this.storage = storage;
    Object.assign(this, { concurrency, retries, retryDelay });
    this.fetch = options.fetch ?? fetch;
    this.wifiOnly = !!options.wifiOnly;
    if (typeof this.fetch !== 'function') throw new TypeError('fetch must be a function');
    if (connectivity && typeof connectivity !== 'function' && !connectivity.netInfo) throw new TypeError('connectivity must be { netInfo } or a function');
    if (this.wifiOnly && !connectivity && !(globalThis.navigator as { connection?: { type?: string } } | undefined)?.connection?.type) {
      throw new TypeError('wifiOnly needs connectivity: { netInfo }, because this host does not tell the kind of network');
    }
  }

  get extras(): Extras {
    return extrasOf(this.storage);
  }

  watch(wanted: boolean): void {
    if (wanted === !!this.unwatch) return;
    const { unwatch } = this;
    const listener = (network: Connectivity): void => {
      this.network = { online: network.online, type: network.type };
      core().advance(this);
    };
    const onProbe = (reached: boolean): void => {
      this.hasReached ||= reached;
      this.cutOff = this.hasReached && !reached;
    };
    // Set first, because the first report comes at once and leads back here.
    this.unwatch = wanted ? () => undefined : undefined;
    this.network = undefined;
    try {
      if (!wanted) return unwatch?.();
      const stop = watchNetwork(this.options.connectivity, listener, onProbe);
      this.unwatch = () => stop?.();
    } catch (error) {
      report(error);
      if (wanted) this.network ??= { online: true, type: 'unknown' };
    }
  }

  newView(task: Task, name: string): View {
    return new View(task, name);
  }

  newAttempt(): Attempt {
    return new Attempt();
  }

  send(task: Task, attempt: Attempt, url: string, headers: [string, string][], start: number, room: number): Exchange {
    const onProgress = (loaded: number | undefined): void => {
      attempt.heard();
      if (loaded !== undefined && !attempt.stopped) core().showArrived(task, loaded);
    };
    const client = { fetch: this.fetch, openBody: (response: Response) => this.openBody(response), onProgress };
    return new Exchange(client, url, headers, start, room);
  }

  private openBody(response: Response): Body {
    // The app's own fetch may stream a whole file, which `blob()` would gather in memory.
    const isBounded = response.status === 206 || this.fetch === fetch;
    return isBounded && this.extras.appendBase64 && mayBeNative(response) ? blobBody(response) : streamBody(response);
  }

  schedule(key: string, task: Task, job: number, attempt: Attempt | undefined): Promise<void> {
    const outcome = Promise.resolve(this.tails.get(key)).then(() => core().runJob(task, job, attempt));
    const forget = (): unknown => this.tails.get(key) === tail && this.tails.delete(key);
    const tail: Promise<unknown> = outcome.then(forget, forget);
    this.tails.set(key, tail);
    return outcome;
  }

  convertHeaders(headers: HeadersInit): [string, string][] {
    return Array.from(new Headers(headers));
  }

  resolveUrl(url: string): string {
    return new Request(url).url;
  }

  isCrossOrigin(url: string): boolean {
    return typeof origin === 'string' && !url.startsWith(`${origin}/`);
  }
}
