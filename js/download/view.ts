/** The task object that an app holds, and its subscribers. The core creates a `View` for each task. */

import { report } from '../base/primitives';
import { core } from './core';
import type { DownloadError, DownloadResult, DownloadSnapshot, DownloadTask } from './types';

/** A task's state, which only `crates/download/src/task.rs` reads or writes. */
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

/** `View` in `crates/download/src/sys.rs`. It has a setter for each of `SNAPSHOT_KEYS`, which the core calls. */
export class View {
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

  /** Listeners run in a microtask, after the core has returned, so they may call any method of the task. */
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
    // An app may watch for failures through `subscribe` alone, so this is not an unhandled rejection.
    this.done.catch(() => undefined);
    return {
      settle(error, name, size, after) {
        const conclude = (): DownloadResult | Promise<never> => (error ? Promise.reject(error) : { name, size });
        const outcome = Promise.resolve(after).then(conclude);
        outcome.catch(() => undefined);
        finish(outcome);
      },
    };
  }
}
