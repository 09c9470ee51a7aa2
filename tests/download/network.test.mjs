// The downloader on a network that comes and goes, as a stand-in for NetInfo reports it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { netInfoStandIn } from '../hosts/react-native/stand-ins/netinfo.js';
import { reaching, setUp, stallingAt, until } from '../support/downloads.mjs';
import { appStateStandIn } from '../support/resume.mjs';
import { importPacked } from '../support/packed.mjs';

const { watchConnectivity } = await importPacked('rill-fetch/connectivity');

const WIFI = { type: 'wifi', isConnected: true, isInternetReachable: true };
const NO_INTERNET = { ...WIFI, isInternetReachable: false };
const hangUp = (request) => request.socket.destroy();

test('waits while offline or off Wi-Fi, resumes by itself, and then stops watching', async () => {
  const netInfo = netInfoStandIn(WIFI);
  const { add, file } = await setUp(
    { before: stallingAt(400) },
    { connectivity: { netInfo }, wifiOnly: true, retries: 0 },
  );
  const task = add();
  await until(() => file.requests.length === 3 && task.loaded === 400);
  file.before = undefined;
  for (const state of [
    { isConnected: false, type: 'none' },
    { isConnected: true, type: 'cellular' },
  ]) {
    netInfo.change(state);
    await reaching(task, (snapshot) => snapshot.state === 'waiting');
    await sleep(50);
    assert.equal(file.requests.length, 3);
  }
  netInfo.change(WIFI);
  await task.done;
  assert.deepEqual([file.ranges()[3], netInfo.listeners.size], ['bytes=400-799', 0]);
});

test('tries while connected, though the probe fails and watchConnectivity says offline', async () => {
  const answersLate = { addEventListener: () => () => {}, fetch: async () => NO_INTERNET };
  for (const netInfo of [netInfoStandIn(NO_INTERNET), answersLate]) {
    const { add } = await setUp({}, { connectivity: { netInfo } });
    assert.equal((await add().done).size, 1000);
    const seen = await new Promise((resolve) => watchConnectivity(resolve, { netInfo }));
    assert.deepEqual(seen, { online: false, type: 'wifi' });
  }
});

test('where the probe has never worked, a dead server fails the task as usual', async () => {
  const netInfo = netInfoStandIn(NO_INTERNET);
  const { add, file } = await setUp({ before: hangUp }, { connectivity: { netInfo }, retries: 2 });
  await assert.rejects(add().done, { code: 'network' });
  assert.equal(file.requests.length, 3);
});

test('an internet that was there and is gone uses up no retries', async () => {
  const netInfo = netInfoStandIn(WIFI);
  const { add, file } = await setUp({ before: hangUp }, { connectivity: { netInfo }, retries: 1 });
  const task = add();
  netInfo.change(NO_INTERNET);
  await until(() => file.requests.length >= 4 || task.state === 'failed');
  file.before = undefined;
  netInfo.change(WIFI);
  assert.equal((await task.done).size, 1000);
});

test("a server's own refusals count, whatever the probe says", async () => {
  const netInfo = netInfoStandIn(WIFI);
  const before = (_, response) => response.writeHead(503).end();
  const task = (await setUp({ before }, { connectivity: { netInfo }, retries: 1 })).add();
  netInfo.change(NO_INTERNET);
  await assert.rejects(task.done, { status: 503 });
});

/** A task that waits, because NetInfo said "offline" and has sent nothing since, as on iOS in the background. */
async function waitingInBackground(settings, options) {
  const [netInfo, appState] = [netInfoStandIn({ type: 'none', isConnected: false }), appStateStandIn('background')];
  const given = await setUp(settings, { connectivity: { netInfo }, appState, retries: 0, ...options });
  const task = given.add();
  assert.equal(task.state, 'waiting');
  return { ...given, task, netInfo, appState };
}

test('on return to the foreground it tries, though NetInfo still says offline', async () => {
  const { task, appState } = await waitingInBackground();
  appState.change('active');
  assert.deepEqual([(await task.done).size, appState.listeners.size], [1000, 0]);
});

test('if that try fails, the task waits again and has spent no retry', async () => {
  const { task, file, appState, netInfo } = await waitingInBackground({ before: hangUp });
  for (const tries of [1, 2]) {
    appState.change('active');
    await until(() => task.state !== 'running');
    assert.deepEqual([task.state, file.requests.length], ['waiting', tries]);
    appState.change('background');
  }
  file.before = undefined;
  netInfo.change(WIFI);
  await task.done;
});

test('with wifiOnly it does not try a network of unknown kind on return', async () => {
  const { task, appState } = await waitingInBackground({}, { wifiOnly: true });
  appState.change('active');
  assert.equal(task.state, 'waiting');
  await task.cancel();
});
