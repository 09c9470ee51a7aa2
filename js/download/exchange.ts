/** Sends one request through the downloader's `fetch`, and hands its response and chunks to the core. */

import { report } from '../base/primitives';
import type { Body, Chunk } from './body';
import type { DownloaderOptions } from './types';

export interface Client {
  fetch: NonNullable<DownloaderOptions['fetch']>;
  openBody(response: Response): Body;
  onProgress(loaded: number): void;
}

type ResponseInfo = Pick<Response, 'status' | 'headers' | 'type' | 'redirected' | 'url'>;

/** `Exchange` in `crates/download/src/sys.rs`, which documents its members. */
export class Exchange {
  readonly response: Promise<ResponseInfo>;
  private readonly controller = new AbortController();
  private body: Body | undefined;
  private released = false;

  constructor(client: Client, url: string, headers: [string, string][]) {
    this.response = this.send(client, url, headers);
    // The core may release the exchange without ever waiting for its response.
    this.response.catch(() => undefined);
  }

  private async send(
    { fetch, openBody, onProgress }: Client,
    url: string,
    headers: [string, string][],
  ): Promise<ResponseInfo> {
    let isRange = false;
    const response = await fetch(url, {
      headers,
      signal: this.controller.signal,
      reactNative: { textStreaming: false },
      onDownloadProgress: ({ loaded }) => {
        if (!this.released) onProgress(isRange ? loaded : 0);
      },
    });
    isRange = response.status === 206;
    this.body = openBody(response);
    if (this.released) this.release();
    // A copy, so that a faulty response from the app's `fetch` rejects here, and does not throw inside the core.
    return {
      status: Number(response.status),
      headers: response.headers,
      type: response.type,
      redirected: !!response.redirected,
      url: String(response.url),
    };
  }

  async read(): Promise<Chunk | undefined> {
    return this.body?.read();
  }

  release(): void {
    this.released = true;
    const { body } = this;
    this.body = undefined;
    try {
      body?.release();
    } catch (error) {
      report(error);
    }
    this.controller.abort();
  }
}
