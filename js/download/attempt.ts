/** One stretch of running: `Attempt` in `crates/download/src/sys.rs`. It waits on one thing at a time. */
export class Attempt {
  stopped = false;
  private interrupt?: (error: Error) => void;
  private timer?: ReturnType<typeof setTimeout>;
  private stallMs: number | undefined;

  /** The app's `fetch` may ignore its signal, so stopping does not rely on it. */
  private wait<T>(start: () => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.stopped) throw new Error('stopped');
      this.interrupt = reject;
      start().then(resolve, reject);
    }).finally(() => {
      this.stallMs = undefined;
      clearTimeout(this.timer);
    });
  }

  sleep(milliseconds: number): Promise<void> {
    return this.wait(() => new Promise((resolve) => (this.timer = setTimeout(resolve, milliseconds))));
  }

  /** Waits for the network, and rejects after `stallMs` with no `heard()`. */
  expect<T>(data: Promise<T>, stallMs: number): Promise<T> {
    // Once the attempt is stopped, nobody else is there to hear of a failure.
    data.catch(() => undefined);
    return this.wait(() => {
      this.stallMs = stallMs;
      this.heard();
      return data;
    });
  }

  heard(): void {
    const { stallMs } = this;
    if (stallMs === undefined) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.interrupt?.(new Error(`nothing came for ${stallMs / 1000} seconds`)), stallMs);
  }

  stop(): void {
    this.stopped = true;
    this.interrupt?.(new Error('stopped'));
  }
}
