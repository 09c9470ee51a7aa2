import { report } from '../base/primitives';
import { core } from './core';
import type { DownloadError, DownloadResult, DownloadSnapshot, DownloadTask } from './types';

/** A task's state, which only `crates/download/src/task.rs` looks into. */
export type Task = unknown;

type Listener = (snapshot: DownloadSnapshot) => void;

interface Deferred {
  settle(error: DownloadError | undefined, name: string, size: number, after: Promise<void> | undefined): void;
}

const SNAPSHOT_KEYS = ['url', 'state', 'loaded', 'total', 'error'] as const;

function notify(listener: Listener, snapshot: DownloadSnapshot): void {
  try {
    listener(snapshot);
  } catch (error) {
    report(error);
  }
}

/** `View` in `crates/download/src/sys.rs`. The core sets each of `SNAPSHOT_KEYS` on it, and never reads one back. */
export class View {
  /** What the app holds. */
  readonly publicTask: DownloadTask;
  private snapshot: DownloadSnapshot;
  private done!: Promise<DownloadResult>;
  private readonly listeners = new Set<{ listener: Listener; last: DownloadSnapshot }>();
  private notifying = false;

  constructor(task: Task, name: string) {
    this.snapshot = { name, url: '', state: 'paused', loaded: 0, total: undefined, error: undefined };
    const methods: Pick<DownloadTask, 'subscribe' | 'pause' | 'resume' | 'cancel'> = {
      subscribe: (listener) => this.subscribe(listener),
      pause: () => core().pause(task),
      resume: (options) => core().resume(task, options),
      cancel: () => core().cancel(task) as Promise<void>,
    };
    for (const key of ['name', ...SNAPSHOT_KEYS] as const) {
      Object.defineProperty(methods, key, { get: () => this.snapshot[key], enumerable: true });
    }
    for (const key of SNAPSHOT_KEYS) Object.defineProperty(this, key, { set: (value) => this.show({ [key]: value }) });
    this.publicTask = Object.defineProperty(methods, 'done', { get: () => this.done }) as DownloadTask;
  }

  private subscribe(listener: Listener): () => void {
    if (typeof listener !== 'function') throw new TypeError('subscribe needs a listener function');
    const entry = { listener, last: this.snapshot };
    this.listeners.add(entry);
    notify(listener, { ...entry.last });
    return () => void this.listeners.delete(entry);
  }

  /** Listeners run after the core has returned, so they may call anything. */
  private show(change: Partial<DownloadSnapshot>): void {
    this.snapshot = { ...this.snapshot, ...change };
    if (this.notifying) return;
    this.notifying = true;
    void Promise.resolve().then(() => {
      this.notifying = false;
      const now = this.snapshot;
      this.listeners.forEach((entry) => {
        if (SNAPSHOT_KEYS.every((key) => entry.last[key] === now[key])) return;
        entry.last = now;
        notify(entry.listener, { ...now });
      });
    });
  }

  renewDone(): Deferred {
    let finish: (outcome: Promise<DownloadResult>) => void;
    this.done = new Promise((resolve) => (finish = resolve));
    // An app that only subscribes learns of a failure there.
    this.done.catch(() => undefined);
    return {
      settle(error, name, size, after) {
        const conclude = (): DownloadResult | Promise<never> => (error ? Promise.reject(error) : { name, size });
        const outcome = Promise.resolve(after).then(conclude, conclude);
        outcome.catch(() => undefined);
        finish(outcome);
      },
    };
  }
}
