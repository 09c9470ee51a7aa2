// What a stream does when the network changes or the app returns. NetInfo and AppState are stand-ins.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { netInfoStandIn } from '../hosts/react-native/stand-ins/netinfo.js';
import {
  appStateStandIn,
  cut,
  event,
  EVENTS,
  hang,
  hangUp,
  outcomeOf,
  resumable,
  sent,
  serveResponses,
  until,
} from '../support/resume.mjs';

const WIFI = { type: 'wifi', isConnected: true, isInternetReachable: true };
const CELLULAR = { ...WIFI, type: 'cellular' };
const OFFLINE = { type: 'none', isConnected: false };
const LONG = 3_000_000;

/** Holds the package's timers until the test fires them, so that nothing depends on the machine's speed. */
function holdTimers(t) {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  const held = new Set();
  t.mock.method(globalThis, 'setTimeout', (run, delay, ...rest) => {
    const isOurs = /rill-fetch.dist/.test(new Error().stack.split('\n').slice(2, 6).join());
    if (!isOurs || delay < 100) return set(run, delay, ...rest);
    const timer = { run, delay };
    held.add(timer);
    return timer;
  });
  t.mock.method(globalThis, 'clearTimeout', (timer) => held.delete(timer) || clear(timer));
  async function fireNext() {
    await until(() => held.size > 0);
    const [timer] = held;
    held.delete(timer);
    timer.run();
    return timer.delay;
  }
  return { held, fireNext, passSilence: async () => assert.equal((await fireNext()) + (await fireNext()), 2000) };
}

/** Opens a stream and reads its first event. The server keeps that connection open, as `old`. */
async function openStream({ first = event(1), later = [], options, init, network = WIFI }) {
  const stream = { appState: appStateStandIn(), netInfo: netInfoStandIn(network), states: [] };
  const opening = (_, response) => (stream.old = response.writeHead(200, EVENTS)).write(first);
  stream.served = serveResponses(opening, ...later);
  const watching = { appState: stream.appState, connectivity: { netInfo: stream.netInfo } };
  const send = resumable({ ...watching, retries: 0, onState: (state) => stream.states.push(state), ...options });
  stream.reader = (await send(stream.served.url, init)).body.getReader();
  stream.read = async () => String(Buffer.from((await stream.reader.read()).value));
  stream.leaveAndReturn = () => ['background', 'active'].forEach((state) => stream.appState.change(state));
  assert.equal(await stream.read(), first);
  return stream;
}

const CHANGES = {
  'the network changes': ({ netInfo }) => netInfo.change(CELLULAR),
  'the network comes back': ({ netInfo }) => [OFFLINE, WIFI].forEach(netInfo.change),
  'the app returns': (stream) => stream.leaveAndReturn(),
};

for (const [name, change] of Object.entries(CHANGES)) {
  test(`when ${name}, two seconds of silence replace the connection and spend no retry`, async (t) => {
    const timers = holdTimers(t);
    const stream = await openStream({ later: [{ body: event(2) }], options: { retryDelay: LONG } });
    const reading = stream.read();
    change(stream);
    await timers.passSilence();
    assert.equal(await reading, event(2));
    assert.deepEqual(sent(stream.served.requests, 'last-event-id'), [undefined, '1']);
    assert.deepEqual(stream.states, ['open', 'reconnecting', 'open']);
    await until(() => stream.served.open === 0);
  });
}

test('a connection that brings data after the change is kept', async (t) => {
  const timers = holdTimers(t);
  const stream = await openStream({});
  const reading = stream.read();
  stream.leaveAndReturn();
  await timers.fireNext();
  await until(() => timers.held.size > 0);
  stream.old.write(event(2));
  assert.equal(await reading, event(2));
  const ending = stream.reader.read();
  await timers.fireNext();
  await sleep(50);
  stream.old.end();
  assert.deepEqual([(await ending).done, stream.served.requests.length], [true, 1]);
});

test('data that was buffered before the change does not prove that the connection works', async (t) => {
  const timers = holdTimers(t);
  const stream = await openStream({ later: [{ body: event(3) }] });
  stream.leaveAndReturn();
  stream.old.write(event(2));
  assert.equal(await stream.read(), event(2));
  const reading = stream.read();
  await timers.passSilence();
  assert.equal(await reading, event(3));
});

const IRREPLACEABLE = {
  'reconnect has no answer': { options: { reconnect: () => undefined }, init: { method: 'POST' }, requests: 1 },
  'reconnect throws': { options: { reconnect: () => assert.fail('no') }, requests: 1 },
  'reconnect hangs': { options: { reconnect: () => new Promise(() => {}) }, requests: 1 },
  'the server refuses a second connection': { later: [{ status: 409 }], requests: 2 },
  'a replay is another answer': { first: 'data: a\n\n', later: [hang('data: b\n\n')], requests: 2 },
  'a replay never catches up': { first: 'data: a\n\n', later: [hang('')], requests: 2 },
};

for (const [name, given] of Object.entries(IRREPLACEABLE)) {
  test(`a silent connection is kept if ${name}`, async (t) => {
    const timers = holdTimers(t);
    const stream = await openStream(given);
    const reading = stream.read();
    stream.leaveAndReturn();
    await timers.passSilence();
    await until(() => stream.served.requests.length === given.requests);
    await sleep(50);
    stream.old.write(event(2));
    assert.equal(await reading, event(2));
    stream.old.end(event(3));
    assert.equal(await stream.read(), event(3));
    assert.deepEqual([stream.states.at(-1), stream.served.requests.length], ['open', given.requests]);
    await until(() => stream.served.open === 0);
  });
}

test('a stream fails if neither its silent connection nor a new one works', async (t) => {
  const timers = holdTimers(t);
  const stream = await openStream({ later: [hangUp], options: { retries: 1 } });
  const reading = assert.rejects(stream.read(), /used up/);
  stream.leaveAndReturn();
  await timers.passSilence();
  await reading;
  assert.equal(stream.served.requests.length, 3);
});

test('a cut that is reported just after the app returns is retried at once, for free', async (t) => {
  const timers = holdTimers(t);
  const stream = await openStream({ later: [{ body: event(2) }], options: { retryDelay: LONG } });
  const reading = stream.read();
  stream.leaveAndReturn();
  await until(() => timers.held.size > 0);
  stream.old.destroy();
  assert.equal(await reading, event(2));
});

test('an earlier return does not make a later cut skip retries: 0 or the retry field', async (t) => {
  const timers = holdTimers(t);
  async function cutAfterReturn(given) {
    const stream = await openStream({ later: [{ body: event(3) }], ...given });
    stream.leaveAndReturn();
    stream.old.write(event(2));
    await stream.read();
    stream.old.destroy();
    return stream;
  }
  await assert.rejects((await cutAfterReturn({})).read(), /used up/);

  const stream = await cutAfterReturn({ first: `retry: 9000\n${event(1)}`, options: { retries: 1 } });
  const reading = stream.read();
  await until(() => stream.states.includes('waiting'));
  assert.ok((await timers.fireNext()) >= 9000);
  assert.equal(await reading, event(3));
});

test('on return to the foreground it tries once, though NetInfo still says offline', async () => {
  const stream = await openStream({
    network: OFFLINE,
    later: [hangUp, cut(event(2)), { body: event(3) }],
    options: { retries: 1 },
  });
  const reading = stream.read();
  stream.old.destroy();
  await until(() => stream.states.includes('waiting'));
  stream.leaveAndReturn();
  await until(() => stream.states.length === 4);
  await sleep(100);
  assert.deepEqual([stream.states.at(-1), stream.served.requests.length], ['waiting', 2]);

  stream.leaveAndReturn();
  assert.equal(await reading, event(2));
  // That response has shown the report to be stale, so the next cut does not wait for NetInfo.
  assert.equal(await stream.read(), event(3));
});

test('an idempotent request that gets no headers after a change is sent again', async (t) => {
  const timers = holdTimers(t);
  const [served, netInfo] = [serveResponses(() => {}, { body: event(1) }), netInfoStandIn(WIFI)];
  const send = resumable({ idempotent: true, connectivity: { netInfo }, retries: 0 });
  const outcome = outcomeOf(send(served.url, { method: 'POST', body: '{}' }));
  await until(() => served.requests.length === 1);
  netInfo.change(CELLULAR);
  assert.equal(await timers.fireNext(), 2000);
  assert.deepEqual(await outcome, { text: event(1) });
  await until(() => served.open === 0);
});
