/** Records the timers that the package sets, and which of them are still to fire. `scale` changes their length. */
export function watchTimers(t, scale = (delay) => delay) {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  const timers = { delays: [], pending: new Set() };
  t.mock.method(globalThis, 'setTimeout', (run, delay, ...rest) => {
    if (!/rill-fetch.dist/.test(new Error().stack.split('\n').slice(2, 6).join())) return set(run, delay, ...rest);
    const timer = set(() => timers.pending.delete(timer) && run(...rest), scale(delay));
    timers.delays.push(delay);
    timers.pending.add(timer);
    return timer;
  });
  t.mock.method(globalThis, 'clearTimeout', (timer) => {
    timers.pending.delete(timer);
    clear(timer);
  });
  return timers;
}
