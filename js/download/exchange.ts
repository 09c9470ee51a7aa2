import type { Body, Chunk } from './body';
import type { DownloaderOptions } from './types';

export interface Client {
  fetch: NonNullable<DownloaderOptions['fetch']>;
  openBody(response: Response): Body;
  onProgress(loaded: number): void;
}

/** One request and its reply: `Exchange` in `crates/download/src/sys.rs`. */
export class Exchange {
  readonly response: Promise<Response>;
  private readonly controller = new AbortController();
  private body: Body | undefined;
  private released = false;

  constructor(client: Client, url: string, headers: [string, string][]) {
    this.response = this.send(client, url, headers);
    // The core may have lost interest.
    this.response.catch(() => undefined);
  }

  private async send({ fetch, openBody, onProgress }: Client, url: string, headers: [string, string][]) {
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
    return response;
  }

  async read(): Promise<Chunk | undefined> {
    return this.body?.read();
  }

  release(): void {
    this.released = true;
    this.body?.release();
    this.body = undefined;
    this.controller.abort();
  }
}
