// Puts the ticks of `stallTimeout` in a test's hands. On real timers, a request that must survive races the machine:
// a server or a browser's network process that is kept waiting for a second is a true stall.
import { ok, sleep } from './harness.js';

const TICKS_TO_A_STALL = 8;
/** Twice what a stall takes. */
export const ROUNDS = 2 * TICKS_TO_A_STALL;

/** The timers that are held, by their length. Each test has a length of its own, so tests can run side by side. */
const heldByLength = new Map();
let lastLength = 100;
let isIntercepting = false;

function interceptTimers() {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  globalThis.setTimeout = (run, delay, ...rest) => {
    const held = heldByLength.get(delay);
    if (!held) return set(run, delay, ...rest);
    const timer = { run, held };
    held.add(timer);
    return timer;
  };
  globalThis.clearTimeout = (timer) => (timer?.held ? timer.held.delete(timer) : clear(timer));
  isIntercepting = true;
}

/** Makes a test's body of `play(ticks)`. For a request with `ticks.stallTimeout`, time passes only as `play` says. */
export const withTicks = (play) => async () => {
  if (!isIntercepting) interceptTimers();
  const length = ++lastLength;
  const held = new Set();
  heldByLength.set(length, held);

  /** Fires the timers that are set, and tells whether there were any. */
  function pass() {
    const due = [...held];
    due.forEach((timer) => held.delete(timer) && timer.run());
    return due.length > 0;
  }

  /** Lets a tick pass after each of the `ROUNDS` calls of `ask`, which go to the server. Counts those that fired. */
  async function passAfterEach(ask) {
    let fired = 0;
    for (let round = 0; round < ROUNDS; round++) {
      await ask();
      // Hosts report progress up to 100 ms apart.
      await sleep(60);
      if (pass()) fired++;
    }
    return fired;
  }

  /** Opens the `ROUNDS` gates of `scripted`, a tick apart, and gives the value of `outcome`. */
  async function trickle(scripted, outcome) {
    const opening = scripted.saw('requests').then(() => passAfterEach(scripted.open));
    const [value, fired] = await Promise.all([outcome, opening]);
    ok(fired > TICKS_TO_A_STALL + 2, `only ${fired} ticks passed, which could not have been a stall`);
    return value;
  }

  /** From here on, ticks take their time. */
  function release() {
    heldByLength.delete(length);
    pass();
  }

  try {
    await play({ stallTimeout: TICKS_TO_A_STALL * length, pass, passAfterEach, trickle, release });
  } finally {
    release();
  }
};
