import { report } from '../base/primitives';
import { core } from './core';
import type { DownloadError, DownloadResult, DownloadSnapshot, DownloadTask } from './types';

/** A task's state, which only `crates/download/src/task.rs` looks into. */
export type Task = unknown;

type Listener = (snapshot: DownloadSnapshot) => void;

interface Ending {
  settle(error: DownloadError | undefined, name: string, size: number, after: Promise<void> | undefined): void;
}

const SHOWN = ['url', 'state', 'loaded', 'total', 'error'] as const;

function tell(listener: Listener, snapshot: DownloadSnapshot): void {
  try {
    listener(snapshot);
  } catch (error) {
    report(error);
  }
}

/** `View` in `crates/download/src/sys.rs`. The core sets each of `SHOWN` on it, and never reads one back. */
export class View {
  /** What the app holds. */
  readonly face: DownloadTask;
  private shown: DownloadSnapshot;
  private done!: Promise<DownloadResult>;
  private readonly listeners = new Set<{ listener: Listener; last: DownloadSnapshot }>();
  private notifying = false;

  constructor(task: Task, name: string) {
    this.shown = { name, url: '', state: 'paused', loaded: 0, total: undefined, error: undefined };
    const methods: Pick<DownloadTask, 'subscribe' | 'pause' | 'resume' | 'cancel'> = {
      subscribe: (listener) => this.subscribe(listener),
      pause: () => core().pause(task),
      resume: (options) => core().resume(task, options),
      cancel: () => core().cancel(task) as Promise<void>,
    };
    for (const key of ['name', ...SHOWN] as const) {
      Object.defineProperty(methods, key, { get: () => this.shown[key], enumerable: true });
    }
    for (const key of SHOWN) Object.defineProperty(this, key, { set: (value) => this.show({ [key]: value }) });
    this.face = Object.defineProperty(methods, 'done', { get: () => this.done }) as DownloadTask;
  }

  private subscribe(listener: Listener): () => void {
    if (typeof listener !== 'function') throw new TypeError('subscribe needs a listener function');
    const entry = { listener, last: this.shown };
    this.listeners.add(entry);
    tell(listener, { ...entry.last });
    return () => void this.listeners.delete(entry);
  }

  /** Listeners run after the core has returned, so they may call anything. */
  private show(change: Partial<DownloadSnapshot>): void {
    this.shown = { ...this.shown, ...change };
    if (this.notifying) return;
    this.notifying = true;
    void Promise.resolve().then(() => {
      this.notifying = false;
      const now = this.shown;
      this.listeners.forEach((entry) => {
        if (SHOWN.every((key) => entry.last[key] === now[key])) return;
        entry.last = now;
        tell(entry.listener, { ...now });
      });
    });
  }

  newEnding(): Ending {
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
