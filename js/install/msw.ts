/**
 * Lets `install()` replace `fetch` while msw (Mock Service Worker) is running. msw's wrapper has to stay outermost, or
 * its handlers would not see any request.
 */

interface Interceptor {
  /** Each function removes one of msw's wrappers. */
  subscriptions?: (() => void)[];
  setup?(): unknown;
}

/** Runs `change`. If msw is running, removes its wrapper first, and afterwards has it wrap the new global `fetch`. */
export function withMswDetached(change: () => void): void {
  const running = (globalThis as Record<symbol, Interceptor | undefined>)[Symbol.for('fetch-interceptor')];
  const unwraps = (running?.setup && running.subscriptions?.splice(0)) || [];
  unwraps.forEach((unwrap) => unwrap());
  change();
  if (unwraps.length > 0) running?.setup?.();
}
