// When a resumable stream waits, when it gives up, and what it leaves behind. NetInfo and AppState are stand-ins.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { consumer } from '../../scripts/test/pack.mjs';
import { netInfoStandIn } from '../hosts/react-native/stand-ins/netinfo.js';
import {
  appStateStandIn,
  cut,
  EVENTS,
  hang,
  hangUp,
  outcomeOf,
  resumable,
  serveReplies,
  until,
} from '../support/resume.mjs';
import { watchTimers } from '../support/timers.mjs';

const event = (id) => `id: ${id}\ndata: ${id}\n\n`;
const WIFI = { type: 'wifi', isConnected: true, isInternetReachable: true };
const OFFLINE = { type: 'none', isConnected: false };
/** No test waits this long, so one that ends has not waited. */
const LONG = 3_000_000;

test('retries run out, with the last failure as the cause, and onState tells each step', async () => {
  const [served, states] = [serveReplies(cut(event(1)), hangUp), []];
  const { error } = await outcomeOf(resumable({ retries: 2, onState: (state) => states.push(state) })(served.url));
  assert.match(error.message, /^Network request failed: .*retries are used up/);
  assert.deepEqual([error.name, error.cause.name, served.requests.length], ['TypeError', 'TypeError', 3]);
  assert.deepEqual(states, ['open', 'waiting', 'reconnecting', 'waiting', 'reconnecting']);
});

test('events and heartbeats renew the retries, and a greeting does not', async () => {
  const fetch = resumable({ retries: 1 });
  const beats = cut(': ping\n\n'.repeat(4));
  const working = serveReplies(cut(event(1)), cut(event(2)), beats, beats, { body: event(3) });
  assert.equal((await outcomeOf(fetch(working.url))).error, undefined);
  const greeting = serveReplies(cut(event(1)), cut('retry: 1\n\n: hello\n\n'));
  assert.match((await outcomeOf(fetch(greeting.url))).error.message, /used up/);
  assert.equal(greeting.requests.length, 2);
});

test("the stream's retry field and a Retry-After set the wait", async (t) => {
  const timers = watchTimers(t, () => 1);
  const busy = { status: 503, headers: { 'retry-after': '120' } };
  const served = serveReplies(cut(`retry: 45000\n${event(1)}`), busy, { body: event(2) });
  assert.deepEqual(await outcomeOf(resumable()(served.url)), { text: `retry: 45000\n${event(1)}${event(2)}` });
  assert.deepEqual(timers.delays.filter(Boolean), [45_000, 120_000]);
});

test('offline it waits and spends no retries, and back online it tries at once', async () => {
  const [netInfo, states] = [netInfoStandIn(OFFLINE), []];
  const served = serveReplies(cut(event(1)), { body: event(2) });
  const options = { connectivity: { netInfo }, retries: 0, retryDelay: LONG, onState: (state) => states.push(state) };
  const outcome = outcomeOf(resumable(options)(served.url));
  await until(() => states.includes('waiting'));
  await sleep(50);
  assert.equal(served.requests.length, 1);
  netInfo.change(WIFI);
  assert.deepEqual(await outcome, { text: event(1) + event(2) });
  assert.deepEqual([states, netInfo.listeners.size], [['open', 'waiting', 'reconnecting', 'open'], 0]);
});

test('in the background, or in a tunnel, it goes on trying and spends no retries', async () => {
  const [appState, netInfo] = [appStateStandIn(), netInfoStandIn(WIFI)];
  for (const leave of [
    () => appState.change('background'),
    () => netInfo.change({ ...WIFI, isInternetReachable: false }),
  ]) {
    appState.change('active');
    let first;
    const opening = (request, response) => (first = response.writeHead(200, EVENTS)).write(event(1));
    const served = serveReplies(opening, hangUp, hangUp, hangUp, { body: event(2) });
    const reader = (await resumable({ appState, connectivity: { netInfo }, retries: 0 })(served.url)).body.getReader();
    await reader.read();
    leave();
    first.destroy();
    assert.equal(Buffer.from((await reader.read()).value).toString(), event(2));
    await reader.cancel();
  }
});

test('on its return it tries at once, and gives up a try that hangs', async () => {
  const [appState, states] = [appStateStandIn('background'), []];
  const served = serveReplies(cut(event(1)), () => {}, { body: event(2) });
  const options = { appState, retries: 0, retryDelay: LONG, onState: (state) => states.push(state) };
  const outcome = outcomeOf(resumable(options)(served.url));
  await until(() => states.includes('waiting'));
  appState.change('active');
  await until(() => served.requests.length === 2);
  for (const state of ['background', 'active']) appState.change(state);
  assert.deepEqual(await outcome, { text: event(1) + event(2) });
  await until(() => served.open === 0);
});

test('with another fetch, silence before the headers and after is named, and counted in ticks', async (t) => {
  const timers = watchTimers(t, () => 1);
  const stalled = { name: 'TypeError', message: /^Network request failed: .*stallTimeout/ };
  const never = () => new Promise(() => {});
  await assert.rejects(resumable({ fetch: never, stallTimeout: 20_000 })('http://127.0.0.1/'), stalled);
  assert.deepEqual(timers.delays, Array(20).fill(1000));
  const silent = async () => new Response(new ReadableStream());
  await assert.rejects((await resumable({ fetch: silent })('http://127.0.0.1/', { stallTimeout: 50 })).text(), stalled);
});

test('time in which nobody reads, or in which the app is suspended, is no silence', async (t) => {
  const timers = watchTimers(t);
  let controller;
  const fetch = async () => new Response(new ReadableStream({ start: (given) => void (controller = given) }));
  const reader = (await resumable({ fetch, stallTimeout: 200 })('http://127.0.0.1/')).body.getReader();
  controller.enqueue(Uint8Array.of(1));
  await reader.read();
  await sleep(400);
  assert.equal(timers.pending.size, 0);
  const reading = reader.read();
  await until(() => timers.pending.size === 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
  await sleep(5);
  controller.enqueue(Uint8Array.of(2));
  assert.deepEqual((await reading).value, Uint8Array.of(2));
  await reader.cancel();
});

test('an upload that another fetch is sending does not look silent', async () => {
  const send = (fetch, body) => resumable({ fetch, stallTimeout: 20 })('http://127.0.0.1/', { method: 'POST', body });
  const slow = () => sleep(200, new Response('stored'));
  assert.equal(await (await send(slow, new Uint8Array(1e6))).text(), 'stored');
  await assert.rejects(
    send(() => new Promise(() => {}), '{}'),
    /stallTimeout/,
  );
});

const STAGES = {
  'before its first read': { replies: [hang('')], reads: false },
  'while it reads': { replies: [hang(event(1))] },
  'while it waits': { replies: [cut(event(1))], options: { retryDelay: LONG }, state: 'waiting' },
  'while it is offline': { replies: [cut(event(1))], network: OFFLINE, state: 'waiting' },
  'while reconnect thinks': {
    replies: [cut(event(1))],
    options: { reconnect: () => new Promise(() => {}) },
    state: 'reconnecting',
  },
  'while it reconnects': { replies: [cut(event(1)), () => {}], requests: 2 },
  'on a later connection': { replies: [cut(event(1)), hang('')], requests: 2, opens: 2 },
};

for (const [stage, given] of Object.entries(STAGES)) {
  const { replies, options, network = WIFI, reads = true, state = 'open', requests = 1, opens = 1 } = given;
  test(`an abort or a cancel ${stage} ends it, and leaves no timer, listener or connection`, async (t) => {
    const timers = watchTimers(t);
    for (const [how, inner] of [
      ['abort', undefined],
      ['cancel', undefined],
      ['abort', fetch],
      ['cancel', fetch],
    ]) {
      const [served, states, controller] = [serveReplies(...replies), [], new AbortController()];
      const [appState, netInfo] = [appStateStandIn(), netInfoStandIn(network)];
      const watching = { appState, connectivity: { netInfo }, onState: (each) => states.push(each) };
      const send = resumable({ fetch: inner, stallTimeout: LONG, ...watching, ...options });
      const reader = (await send(served.url, { signal: controller.signal })).body.getReader();
      if (reads) await reader.read();
      const reading = reads ? reader.read() : reader.closed.then(() => ({ done: true }));
      const isThere = () => states.includes(state) && states.filter((each) => each === 'open').length === opens;
      await until(() => isThere() && served.requests.length === requests);

      if (how === 'abort') controller.abort('enough');
      else await reader.cancel();
      assert.equal(
        await reading.then(
          ({ done }) => done,
          (reason) => reason,
        ),
        how === 'abort' ? 'enough' : true,
      );
      await until(() => served.open === 0);
      await sleep(10);
      const onAbort = getEventListeners(controller.signal, 'abort');
      const listeners = [appState.listeners.size, netInfo.listeners.size, onAbort.length];
      assert.deepEqual([timers.pending.size, listeners, served.requests.length], [0, [0, 0, 0], requests]);
    }
  });
}

test('an abort before the headers rejects with its reason, though the fetch ignores its signal', async () => {
  const send = resumable({ fetch: () => new Promise(() => {}) });
  const controller = new AbortController();
  const pending = send('http://127.0.0.1/', { signal: controller.signal });
  await sleep(5);
  controller.abort('enough');
  await assert.rejects(pending, (reason) => reason === 'enough');
  await assert.rejects(send('http://127.0.0.1/', { signal: controller.signal }), (reason) => reason === 'enough');
});

test('download progress is that of the whole body, and never goes back', async () => {
  const headers = { etag: '"v1"', 'content-length': 10 };
  const range = { 'content-length': 5, 'content-range': 'bytes 5-9/10' };
  const rest = { status: 206, body: '56789', headers: { ...headers, ...range } };
  const seen = [];
  const init = { onDownloadProgress: ({ loaded, total }) => seen.push(`${loaded}/${total}`) };
  await (await resumable()(serveReplies(cut('01234', { headers }), rest).url, init)).text();
  assert.deepEqual([...new Set(seen)], ['5/10', '10/10']);
});

async function inProcess(program) {
  const source = `import { createResumableFetch } from 'rill-fetch/resume';
    const collect = () => new Promise((resolve) => setTimeout(resolve, 20)).then(gc);
    ${program}`;
  const flags = ['--expose-gc', '--input-type=module', '-e', source];
  return JSON.parse((await promisify(execFile)(process.execPath, flags, { cwd: consumer })).stdout);
}

test('memory does not grow with the length of the stream, or with its cuts', async () => {
  const [early, late] = await inProcess(`
    const chunk = new TextEncoder().encode('id: 1\\ndata: ' + 'a'.repeat(9000) + '\\n\\n');
    async function fetch() {
      let left = 10;
      const pull = (controller) => (left-- > 0 ? controller.enqueue(chunk) : controller.error(new TypeError('cut')));
      return new Response(new ReadableStream({ pull }), { headers: { 'content-type': 'text/event-stream' } });
    }
    const send = createResumableFetch({ fetch, retryDelay: 0, stallTimeout: 60_000, reconnect: () => ({}) });
    const reader = (await send('http://127.0.0.1/')).body.getReader();
    const sizes = [];
    for (const events of [2000, 8000]) {
      for (let count = 0; count < events; count++) await reader.read();
      for (let round = 0; round < 3; round++) await collect();
      sizes.push(process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    }
    await reader.cancel();
    console.log(JSON.stringify(sizes));`);
  // 72 MB and 800 cuts lie between the two.
  assert.ok(late - early < 1.5e6, `${early} and then ${late} bytes`);
});

test('a stream that the app drops half read is closed once it is collected', async () => {
  const served = serveReplies(hang(event(1)));
  const listeners = await inProcess(`
    let listeners = 0;
    function connectivity() {
      listeners++;
      return () => listeners--;
    }
    await (async () => (await createResumableFetch({ connectivity })('${served.url}')).body.getReader().read())();
    const counts = [listeners];
    for (let round = 0; round < 200 && listeners > 0; round++) await collect();
    console.log(JSON.stringify([...counts, listeners]));`);
  assert.deepEqual(listeners, [1, 0]);
});
