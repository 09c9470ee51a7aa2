// The channels under the real redux-saga, and connectivity.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runSaga } from 'redux-saga';
import { delay, takeMaybe } from 'redux-saga/effects';
import { client, EVENTS, GATE } from '../support/client.js';
import { reaching, server, setUp, stallingAt } from '../support/downloads.mjs';
import { importPacked } from '../support/packed.mjs';

const { connectivityChannel, downloadChannel, requestChannel } = await importPacked('rill-fetch/saga');
const { watchConnectivity } = await importPacked('rill-fetch/connectivity');
const { script } = client({ fetch, origin: server.origin });

/** Everything up to and with END. A slow saga rests before each take. */
function takeAll(channel, rest = 0) {
  function* saga() {
    const events = [];
    while (!events.at(-1)?.type.endsWith('END')) {
      if (rest) yield delay(rest);
      events.push(yield takeMaybe(channel));
    }
    return events;
  }
  return runSaga({}, saga).toPromise();
}
const kinds = (events) => events.map(({ type, direction }) => direction ?? type.replace(/.*_/, ''));
const dripping = () =>
  script({
    headers: EVENTS,
    steps: [
      ...Array(8)
        .fill([{ text: ' ' }, { wait: 10 }])
        .flat(),
      { text: '[1]' },
    ],
  }).url;

test('a request gives progress, its result and END', async () => {
  const events = await takeAll(requestChannel(dripping(), { method: 'POST', body: 'abc', read: 'json' }));
  assert.deepEqual([...new Set(kinds(events))], ['upload', 'download', 'result', 'END']);
  assert.deepEqual(
    [events[0].loaded, events.at(-3).loaded, events.at(-2).body, events.at(-2).response.status],
    [3, 11, [1], 200],
  );
});

test('a slow saga misses progress but not the result', async () => {
  let finished;
  const channel = requestChannel(dripping(), { onDownloadProgress: ({ loaded }) => loaded === 11 && finished() });
  await new Promise((resolve) => (finished = resolve));
  assert.deepEqual(kinds(await takeAll(channel, 20)), ['download', 'result', 'END']);
});

test('a failure or an abort is an error event', async () => {
  const [failed] = await takeAll(requestChannel(`${server.origin}/hang-up`));
  const [aborted] = await takeAll(requestChannel(server.origin, { signal: AbortSignal.abort('why') }));
  assert.deepEqual([failed.type, failed.error.name, aborted], ['error', 'TypeError', { type: 'error', error: 'why' }]);
  assert.throws(() => requestChannel(server.origin, { read: 'xml' }), /read must be/);
});

test('closing a channel cancels', async () => {
  const endpoint = script({ headers: EVENTS, steps: [{ text: 'a' }, GATE] });
  const channel = requestChannel(endpoint.url);
  await new Promise((resolve) => channel.take(resolve));
  channel.close();
  assert.ok(await endpoint.saw('dropped'));

  const task = (await setUp({ before: stallingAt(400) })).add();
  await reaching(task, ({ loaded }) => loaded === 400);
  downloadChannel(task).close();
  await assert.rejects(task.done, { code: 'cancelled' });
});

test('a download gives progress and its result, and a failed one stays resumable', async () => {
  const events = await takeAll(downloadChannel((await setUp()).add()));
  assert.deepEqual(
    [[...new Set(kinds(events))], events.at(-2)],
    [['progress', 'result', 'END'], { type: 'result', name: 'a.bin', size: 1000 }],
  );
  const task = (await setUp({ before: (_, response, { start }) => start > 0 && response.writeHead(403).end() })).add();
  assert.equal((await takeAll(downloadChannel(task))).at(-2).error.status, 403);
  assert.deepEqual([task.state, task.loaded], ['failed', 400]);
});

/** A stand-in for NetInfo before it knows anything. */
function netInfoStandIn() {
  const listeners = new Set();
  return {
    listeners,
    addEventListener: (listener) => {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    fetch: async () => ({ type: 'wifi', isConnected: true, isInternetReachable: null }),
    set: (state) => listeners.forEach((listener) => listener(state)),
  };
}

test('connectivity reports the first state and each change, once', async () => {
  const [netInfo, seen] = [netInfoStandIn(), []];
  const stop = watchConnectivity((state) => seen.push(state), { netInfo });
  await netInfo.fetch();
  for (const isInternetReachable of [true, false, false])
    netInfo.set({ type: 'wifi', isConnected: true, isInternetReachable });
  netInfo.set({ type: 'cellular', isConnected: true });
  stop();
  assert.deepEqual(seen, [
    { online: true, type: 'wifi' },
    { online: false, type: 'wifi' },
    { online: true, type: 'cellular' },
  ]);
  assert.equal(netInfo.listeners.size, 0);
  watchConnectivity((state) => seen.push(state))();
  assert.deepEqual(seen.at(-1), { online: true, type: 'unknown' });
  assert.throws(() => watchConnectivity(() => {}, { netInfo: {} }), /netInfo/);
});

test('the connectivity channel keeps the latest state', async () => {
  const netInfo = netInfoStandIn();
  const channel = connectivityChannel({ netInfo });
  for (const type of ['wifi', 'cellular']) netInfo.set({ type, isConnected: true });
  assert.deepEqual(await new Promise((resolve) => channel.take(resolve)), { online: true, type: 'cellular' });
  channel.close();
  assert.equal(netInfo.listeners.size, 0);
});
