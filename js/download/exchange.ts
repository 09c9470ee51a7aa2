import type { Body, Piece } from './body';
import type { DownloaderOptions } from './types';

export interface Client {
  fetch: NonNullable<DownloaderOptions['fetch']>;
  openBody(response: Response): Body;
  /** Something has come of the exchange in hand. `loaded` is how far into the file, where that is known. */
  onProgress(loaded: number | undefined): void;
}

/** One request and its reply: `Exchange` in `crates/download/src/sys.rs`. */
export class Exchange {
  private readonly controller = new AbortController();
  private readonly response: Promise<Response>;
  private body: Body | undefined;
  private inHand: boolean;
  private partial = false;
  /** What was read before its turn. */
  private readonly early: Promise<Piece | undefined>[] = [];

  /** With `room` it is sent before its turn, and reads about so many bytes while it waits for that. */
  constructor(
    private readonly client: Client,
    url: string,
    headers: [string, string][],
    private readonly start: number,
    room: number,
  ) {
    this.inHand = room === 0;
    this.response = this.send(url, headers, room);
    this.response.catch(() => undefined);
  }

  private async send(url: string, headers: [string, string][], room: number): Promise<Response> {
    const { fetch } = this.client;
    const { signal } = this.controller;
    const response = await fetch(url, {
      headers,
      signal,
      reactNative: { textStreaming: false },
      // React Native gives no byte of a reply before the last, but it does count them.
      onDownloadProgress: ({ loaded }) => {
        if (this.inHand && !signal.aborted) this.client.onProgress(this.partial ? this.start + loaded : undefined);
      },
    });
    this.partial = response.status === 206;
    this.body = this.client.openBody(response);
    // Before its turn, a reply that is no range may be the whole file, with nobody there to stop it.
    if (signal.aborted || (room > 0 && !this.partial)) this.release();
    else void this.readEarly(this.body, room);
    return response;
  }

  /** A reply that is left unread holds up the others on its HTTP/2 connection. */
  private async readEarly(body: Body, room: number): Promise<void> {
    for (let left = room; left >= 0 && !this.inHand; ) {
      const reading = body.read();
      this.early.push(reading);
      const piece = await reading.catch(() => undefined);
      if (!piece) return;
      left -= piece.length;
    }
  }

  head(): Promise<Response> {
    this.inHand = true;
    return this.response;
  }

  async read(): Promise<Piece | undefined> {
    return this.early.shift() ?? this.body?.read();
  }

  release(): void {
    this.body?.release();
    this.body = undefined;
    this.controller.abort();
  }
}
