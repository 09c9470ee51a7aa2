import { report } from '../primitives';
import { Attempt } from './attempt';
import { core } from './core';
import type { QueueState } from './queue';
import type { DownloadError, DownloadResult, DownloadSnapshot, DownloadState, DownloadTask } from './types';

/** In the order of `Phase` in `crates/download/src/task.rs`. */
const STATES: DownloadState[] = ['paused', 'queued', 'waiting', 'running', 'failed', 'done', 'cancelled'];

type Listener = (snapshot: DownloadSnapshot) => void;

function tell(listener: Listener, snapshot: DownloadSnapshot): void {
  try {
    listener(snapshot);
  } catch (error) {
    report(error);
  }
}

/** `Task` in `crates/download/src/sys.rs`, which sets most of its fields. */
export class TaskState {
  phase = 0;
  loaded = 0;
  total: number | undefined;
  wanted!: { url: string };
  /** What the app holds. */
  readonly face: DownloadTask;
  private error: DownloadError | undefined;
  private done!: Promise<DownloadResult>;
  private finish!: (outcome: Promise<DownloadResult>) => void;
  private readonly listeners = new Set<{ listener: Listener; last: DownloadSnapshot }>();
  private notifying = false;

  constructor(
    readonly queue: QueueState,
    readonly name: string,
  ) {
    this.renew();
    const methods: Pick<DownloadTask, 'subscribe' | 'pause' | 'resume' | 'cancel'> = {
      subscribe: (listener) => this.subscribe(listener),
      pause: () => core().pause(this),
      resume: (options) => core().resume(this, options),
      cancel: () => core().cancel(this) as Promise<void>,
    };
    for (const key of ['name', 'url', 'state', 'loaded', 'total', 'error'] as const) {
      Object.defineProperty(methods, key, { get: () => this.snapshot()[key], enumerable: true });
    }
    this.face = Object.defineProperty(methods, 'done', { get: () => this.done }) as DownloadTask;
  }

  private snapshot(): DownloadSnapshot {
    const { name, loaded, total, error } = this;
    return { name, url: this.wanted.url, state: STATES[this.phase] as DownloadState, loaded, total, error };
  }

  private subscribe(listener: Listener): () => void {
    if (typeof listener !== 'function') throw new TypeError('subscribe needs a listener function');
    const entry = { listener, last: this.snapshot() };
    this.listeners.add(entry);
    tell(listener, entry.last);
    return () => void this.listeners.delete(entry);
  }

  /** Listeners run after the core has returned, so they may call anything. */
  notify(): void {
    if (this.notifying) return;
    this.notifying = true;
    void Promise.resolve().then(() => {
      this.notifying = false;
      const now = this.snapshot();
      this.listeners.forEach((entry) => {
        const same = (['state', 'loaded', 'total', 'url'] as const).every((key) => entry.last[key] === now[key]);
        if (!same) tell(entry.listener, (entry.last = now));
      });
    });
  }

  renew(): void {
    this.error = undefined;
    this.done = new Promise((resolve) => (this.finish = resolve));
    // An app that only subscribes learns of a failure there.
    this.done.catch(() => undefined);
  }

  settle(error: DownloadError | undefined, after: unknown): void {
    this.error = error;
    const conclude = (): DownloadResult | Promise<never> => (error ? Promise.reject(error) : { name: this.name, size: this.loaded });
    const outcome = Promise.resolve(after).then(conclude, conclude);
    outcome.catch(() => undefined);
    this.finish(outcome);
  }

  newAttempt(): Attempt {
    return new Attempt(this.queue.fetch, (loaded) => {
      this.loaded = Math.max(this.loaded, loaded);
      this.notify();
    });
  }
}
