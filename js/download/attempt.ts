import type { DownloaderOptions } from './types';

type Fetch = NonNullable<DownloaderOptions['fetch']>;

/** One stretch of running: `Attempt` in `crates/download/src/sys.rs`. It waits on one thing at a time. */
export class Attempt {
  stopped = false;
  private controller?: AbortController;
  private reader?: ReadableStreamDefaultReader<Uint8Array>;
  private interrupt?: (error: Error) => void;
  private timer?: ReturnType<typeof setTimeout>;
  private stallMs = 0;

  constructor(
    private readonly fetch: Fetch,
    private readonly onProgress: (loaded: number) => void,
  ) {}

  /** The app's `fetch` may ignore its signal, so stopping does not rely on it. */
  private wait<T>(start: () => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.stopped) throw new Error('stopped');
      this.interrupt = reject;
      start().then(resolve, reject);
    }).finally(() => clearTimeout(this.timer));
  }

  private expectData(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.interrupt?.(new Error(`nothing came for ${this.stallMs / 1000} seconds`)), this.stallMs);
  }

  sleep(milliseconds: number): Promise<void> {
    return this.wait(() => new Promise((resolve) => (this.timer = setTimeout(resolve, milliseconds))));
  }

  request(url: string, headers: [string, string][], base: number, stallMs: number): Promise<Response> {
    return this.wait(async () => {
      const { fetch } = this;
      const { signal } = (this.controller = new AbortController());
      let partial = false;
      this.stallMs = stallMs;
      this.expectData();
      const response = await fetch(url, {
        headers,
        signal,
        reactNative: { textStreaming: false },
        // React Native gives no byte of a reply before the last, but it does count them.
        onDownloadProgress: ({ loaded }) => {
          if (signal.aborted) return;
          this.expectData();
          if (partial) this.onProgress(base + loaded);
        },
      });
      if (response.body === undefined) throw new TypeError('the fetch option gives responses with no body stream');
      if (signal.aborted) return response;
      partial = response.status === 206;
      this.reader = response.body?.getReader();
      return response;
    });
  }

  read(): Promise<Uint8Array | undefined> {
    return this.wait(async () => {
      this.expectData();
      return (await this.reader?.read())?.value;
    });
  }

  release(): void {
    clearTimeout(this.timer);
    this.reader?.cancel().catch(() => undefined);
    this.controller?.abort();
    this.reader = this.controller = undefined;
  }

  stop(): void {
    this.stopped = true;
    this.interrupt?.(new Error('stopped'));
  }
}
