/** msw, whose wrapper of `fetch` must stay in front of ours for its handlers to answer. */

interface Interceptor {
  /** Each takes a wrapper off again. */
  subscriptions?: (() => void)[];
  setup?(): unknown;
}

/** Where msw is listening, has it unwrap the global `fetch`, and wrap the one that `change` leaves there. */
export function beneathMsw(change: () => void): void {
  const running = (globalThis as Record<symbol, Interceptor | undefined>)[Symbol.for('fetch-interceptor')];
  const unwraps = (running?.setup && running.subscriptions?.splice(0)) || [];
  unwraps.forEach((unwrap) => unwrap());
  change();
  if (unwraps.length > 0) running?.setup?.();
}
