import { fetch } from 'rill-fetch';
import { classes } from '../retry/classes';
import { checkConnectivity, Network } from '../retry/network';
import { blobBody, type Body, mayBeNative, streamBody } from './body';
import { core } from './core';
import { Exchange } from './exchange';
import { type Extras, extrasOf } from './extras';
import type { DownloaderOptions, DownloadStorage } from './types';
import { type Task, View } from './view';

let queues = 0;

const hostTellsKind = (): boolean => !!(globalThis.navigator as { connection?: { type?: string } })?.connection?.type;

/** `Queue` in `crates/download/src/sys.rs`. */
export class Queue {
  readonly id = queues++;
  readonly tasks = new Map<string, Task>();
  readonly jobs = new Map<unknown, Promise<unknown>>();
  readonly settings: Pick<DownloaderOptions, 'concurrency' | 'retries' | 'retryDelay'>;
  readonly wifiOnly: boolean;
  readonly storage: DownloadStorage;
  readonly network: Network;
  private readonly fetch: NonNullable<DownloaderOptions['fetch']>;

  constructor(options: DownloaderOptions) {
    const { storage, concurrency, retries, retryDelay, connectivity } = options;
    this.storage = storage;
    this.settings = { concurrency, retries, retryDelay };
    this.fetch = options.fetch ?? fetch;
    this.wifiOnly = !!options.wifiOnly;
    if (typeof this.fetch !== 'function') throw new TypeError('fetch must be a function');
    checkConnectivity(connectivity);
    if (this.wifiOnly && !connectivity && !hostTellsKind()) {
      throw new TypeError(
        'wifiOnly needs connectivity: { netInfo }, because this host does not tell the kind of network',
      );
    }
    this.network = new Network(connectivity, () => core().advance(this));
  }

  get extras(): Extras {
    return extrasOf(this.storage);
  }

  newView(task: Task, name: string): View {
    return new View(task, name);
  }

  send(url: string, headers: [string, string][], onProgress: (loaded: number) => void): Exchange {
    const client = { fetch: this.fetch, openBody: (response: Response) => this.openBody(response), onProgress };
    return new Exchange(client, url, headers);
  }

  private openBody(response: Response): Body {
    // The app's own fetch may stream a whole file, which `blob()` would gather in memory.
    const isBounded = response.status === 206 || this.fetch === fetch;
    return isBounded && this.extras.appendBase64 && mayBeNative(response) ? blobBody(response) : streamBody(response);
  }

  convertHeaders(headers: HeadersInit): [string, string][] {
    return Array.from(new (classes().Headers)(headers));
  }

  resolveUrl(url: string): string {
    return new (classes().Request)(url).url;
  }

  isCrossOrigin(url: string): boolean {
    return typeof origin === 'string' && !url.startsWith(`${origin}/`);
  }
}
