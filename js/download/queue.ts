/** The JavaScript side of one downloader. `createDownloader` makes it, and the core reads its members. */

import { fetch } from 'rill-fetch';
import { checkAppState } from '../retry/app-state';
import { classes } from '../retry/classes';
import { checkConnectivity, Network } from '../retry/network';
import { blobBody, type Body, mayBeNative, streamBody } from './body';
import { core } from './core';
import { Exchange } from './exchange';
import { type Extras, extrasOf } from './extras';
import type { DownloaderOptions, DownloadStorage } from './types';
import { type Task, View } from './view';

let nextId = 0;

const hostReportsNetworkType = (): boolean =>
  !!(globalThis.navigator as { connection?: { type?: string } })?.connection?.type;

/** `Queue` in `crates/download/src/sys.rs`, which documents its members. */
export class Queue {
  readonly id = nextId++;
  readonly tasks = new Map<string, Task>();
  readonly lastJobs = new Map<unknown, Promise<unknown>>();
  readonly settings: Pick<DownloaderOptions, 'concurrency' | 'retries' | 'retryDelay'>;
  readonly wifiOnly: boolean;
  readonly hasCustomFetch: boolean;
  readonly pageOrigin = typeof origin === 'string' ? origin : undefined;
  readonly storage: DownloadStorage;
  readonly network: Network;
  private readonly fetch: NonNullable<DownloaderOptions['fetch']>;

  constructor(options: DownloaderOptions) {
    const { storage, concurrency, retries, retryDelay, connectivity, appState } = options;
    this.storage = storage;
    this.settings = { concurrency, retries, retryDelay };
    this.fetch = options.fetch ?? fetch;
    this.hasCustomFetch = this.fetch !== fetch && this.fetch !== globalThis.fetch;
    this.wifiOnly = !!options.wifiOnly;
    if (typeof this.fetch !== 'function') throw new TypeError('fetch must be a function');
    checkConnectivity(connectivity);
    checkAppState(appState);
    if (this.wifiOnly && !connectivity && !hostReportsNetworkType()) {
      throw new TypeError(
        'wifiOnly needs connectivity: { netInfo }, because this host does not tell the kind of network',
      );
    }
    this.network = new Network(connectivity, () => core().advance(this), appState);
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
    // The app's own fetch may stream a whole file, and `blob()` would load all of that into memory.
    const isBounded = response.status === 206 || this.fetch === fetch;
    return isBounded && this.extras.appendBase64 && mayBeNative(response) ? blobBody(response) : streamBody(response);
  }

  convertHeaders(headers: HeadersInit): [string, string][] {
    return Array.from(new (classes().Headers)(headers));
  }

  resolveUrl(url: string): string {
    return new (classes().Request)(url).url;
  }
}
