// Checks that keep a stream open while the user leaves the app or switches the network.
import { watchConnectivity } from 'rill-fetch/connectivity';
import type { Context, GuidedCheck } from './context';
import { expectEqual } from './expect';
import { readLines } from './lines';
import { EVENT_STREAM } from './remote';
import { resumable } from './resuming';

const INTERVAL_MS = 250;

const seconds = (ms: number) => `${(ms / 1000).toFixed(1)} s`;

/** Reports the present state to the listener, and then each change. Returns the unsubscribe. */
type Watch = (listener: (state: string) => void) => () => void;

/** Resolves to the time away, once the state has left its first value and come back to it. */
function awayAndBack(watch: Watch, signal: AbortSignal): Promise<number> {
  return new Promise((resolve) => {
    let first: string | undefined;
    let leftAt: number | undefined;
    const stop = watch((state) => {
      first ??= state;
      if (state !== first) leftAt ??= Date.now();
      else if (leftAt !== undefined) resolve(Date.now() - leftAt);
    });
    signal.addEventListener('abort', stop);
  });
}

/** Passes when every event has come once and in order, up to one that the server sent after the user's return. */
async function streamThrough(context: Context, watch: Watch): Promise<string> {
  const { device, signal } = context;
  const { appState, connectivity } = device;
  const returned = awayAndBack(watch, signal);
  const { fetch, reconnects } = resumable(context, { appState, connectivity, idempotent: true });
  const url = context.url(`events?intervalMs=${INTERVAL_MS}`);
  const lines = readLines(await fetch(url, { headers: { Accept: EVENT_STREAM }, signal }));
  expectEqual('Event 1', await lines.next(), 'data: 1');
  const startedAt = Date.now();
  let lastNeeded = Infinity;

  async function readEvents() {
    for (let number = 2; number <= lastNeeded; number++) {
      expectEqual(`Event ${number}`, await lines.next(), `data: ${number}`);
    }
  }
  const reading = readEvents();
  context.promptUser();

  const awayMs = await Promise.race([returned, reading.then(() => 0)]);
  const returnedAt = Date.now();
  // Events up to the present may have been waiting in a buffer, and do not prove that the connection is alive.
  lastNeeded = Math.ceil((returnedAt - startedAt) / INTERVAL_MS) + 2;
  await context.within('the stream to continue', reading);
  return `away ${seconds(awayMs)}, live again after ${seconds(Date.now() - returnedAt)}, ${reconnects()}`;
}

export const guidedChecks: GuidedCheck[] = [
  {
    id: 'leave-app',
    title: 'A stream survives leaving the app',
    instructions: 'Switch to another app or lock the screen. Wait for a minute, and then come back.',
    run: (context) =>
      streamThrough(context, (listener) => {
        listener('active');
        // iOS is 'inactive' under Control Center, where the app keeps running.
        const onChange = (state: string) => state !== 'inactive' && listener(state);
        const subscription = context.device.appState.addEventListener('change', onChange);
        return () => subscription.remove();
      }),
  },
  {
    id: 'switch-network',
    title: 'A stream survives a network switch',
    instructions:
      'Turn Wi-Fi off in Control Center or Quick Settings. Wait for ten seconds, and then turn it on again.',
    run: (context) =>
      streamThrough(context, (listener) =>
        watchConnectivity(({ online, type }) => listener(`${online} ${type}`), context.device.connectivity),
      ),
  },
];
