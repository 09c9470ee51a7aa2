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
  event,
  events,
  EVENTS,
  fails,
  gives,
  hang,
  hangUp,
  outcomeOf,
  resumable,
  serveResponses,
  until,
} from '../support/resume.mjs';
import { watchTimers } from '../support/timers.mjs';

const WIFI = { type: 'wifi', isConnected: true, isInternetReachable: true };
const OFFLINE = { type: 'none', isConnected: false };
/** No test waits this long, so one that ends has not waited. */
const LONG = 3_000_000;

test('retries run out, with the last failure as the cause, and onState tells each step', async () => {
  const [served, states] = [serveResponses(cut(event(1)), hangUp), []];
  const { error } = await outcomeOf(resumable({ retries: 2, onState: (state) => states.push(state) })(served.url));
  assert.match(error.message, /^Network request failed: .*retries are used up/);
  assert.deepEqual([error.name, error.cause.name, served.requests.length], ['TypeError', 'TypeError', 3]);
  assert.deepEqual(states, ['open', 'waiting', 'reconnecting', 'waiting', 'reconnecting']);
});

test('events and heartbeats renew the retries, and a greeting does not', async () => {
  const fetch = resumable({ retries: 1 });
  const beats = cut(': ping\n\n'.repeat(4));
  const working = serveResponses(cut(event(1)), cut(event(2)), beats, beats, { body: event(3) });
  assert.equal((await outcomeOf(fetch(working.url))).error, undefined);
  const greeting = serveResponses(cut(event(1)), cut('retry: 1\n\n: hello\n\n'));
  assert.match((await outcomeOf(fetch(greeting.url))).error.message, /used up/);
  assert.equal(greeting.requests.length, 2);
});

test("the stream's retry field and a Retry-After set the wait", async (t) => {
  const timers = watchTimers(t, () => 1);
  const busy = { status: 503, headers: { 'retry-after': '120' } };
  const served = serveResponses(cut(`retry: 45000\n${event(1)}`), busy, { body: event(2) });
  assert.deepEqual(await outcomeOf(resumable()(served.url)), { text: `retry: 45000\n${event(1)}${event(2)}` });
  const [first, ...rest] = timers.delays.filter(Boolean);
  assert.ok(first >= 45_000 && first <= 67_500, `${first}`);
  assert.deepEqual(rest, [120_000]);
});

test('clients that got the same retry field wait for different times, and none for less', async (t) => {
  const timers = watchTimers(t, () => 1);
  const first = `retry: 3000\n${event(1)}`;
  await Promise.all(Array.from({ length: 10 }, () => gives(first + event(2), [cut(first), { body: event(2) }])));
  assert.ok(Math.min(...timers.delays) >= 3000 && new Set(timers.delays).size > 5, `${timers.delays}`);
});

test('by default the retries outlast two minutes, even after retry: 0 and with the shortest jitter', async (t) => {
  const timers = watchTimers(t, () => 1);
  t.mock.method(Math, 'random', () => 0);
  const first = `retry: 0\n${event(1)}`;
  await fails(first, /used up/, [cut(first), hangUp], { retries: undefined, retryDelay: undefined });
  assert.deepEqual(timers.delays.slice(0, 3), [250, 500, 1000]);
  assert.ok(timers.delays.reduce((sum, delay) => sum + delay) > 120_000);
});

test("a date in Retry-After is in GMT, and is measured against the response's Date", async (t) => {
  const timers = watchTimers(t, () => 1);
  process.env.TZ = 'Asia/Tokyo';
  t.after(() => delete process.env.TZ);
  const date = 'Sun, 06 Nov 1994 08:49:00 GMT';
  const busy = (until) => ({ status: 503, headers: { date, 'retry-after': until } });
  const waits = [busy('Sun, 06 Nov 1994 08:49:30 GMT'), busy('Sun Nov  6 08:49:40 1994')];
  await gives(events(1, 2), [cut(event(1)), ...waits, { body: event(2) }]);
  assert.deepEqual(
    timers.delays.filter((delay) => delay > 100),
    [30_000, 40_000],
  );
});

test('heartbeats with no blank line renew the retries', async () => {
  const beats = cut(':\n'.repeat(4));
  await gives(events(1, 2), [cut(event(1)), beats, beats, beats, { body: event(2) }], { retries: 1 });
});

test('a connection that stayed open for five seconds renews the retries, unless it stalled', async (t) => {
  let now = Date.now();
  t.mock.method(Date, 'now', () => now);
  const headers = { headers: EVENTS };
  /** Each of its connections lasts twelve seconds by the clock, and brings one comment. */
  function quietFeed(end) {
    let count = 0;
    return async () => {
      if (++count === 8) return new Response(event(1), headers);
      const steps = [(stream) => stream.enqueue(Buffer.from(': hello\n\n')), (stream) => end(stream, (now += 12_000))];
      return new Response(
        new ReadableStream({ pull: (stream) => steps.shift()?.(stream) }, { highWaterMark: 0 }),
        headers,
      );
    };
  }
  const cutting = resumable({ fetch: quietFeed((stream) => stream.error(new TypeError('cut'))), retries: 1 });
  assert.match(await (await cutting('http://127.0.0.1/')).text(), /data: 1/);
  const stalling = resumable({ fetch: quietFeed(() => {}), retries: 1, stallTimeout: 20 });
  await assert.rejects((await stalling('http://127.0.0.1/')).text(), /used up.*stallTimeout/);
});

test('stallTimeout ends a reconnect callback that hangs', async (t) => {
  let isHanging = false;
  watchTimers(t, (delay) => (isHanging ? 1 : delay));
  function reconnect({ attempt }) {
    isHanging = attempt === 1;
    return isHanging ? new Promise(() => {}) : undefined;
  }
  await gives(events(1, 2), [cut(event(1)), { body: event(2) }], { reconnect, stallTimeout: 60_000 });
});

test('offline it waits and spends no retries, and back online it tries at once', async () => {
  const [netInfo, states] = [netInfoStandIn(OFFLINE), []];
  const served = serveResponses(cut(event(1)), { body: event(2) });
  const options = { connectivity: { netInfo }, retries: 0, retryDelay: LONG, onState: (state) => states.push(state) };
  const outcome = outcomeOf(resumable(options)(served.url));
  await until(() => states.includes('waiting'));
  await sleep(50);
  assert.equal(served.requests.length, 1);
  netInfo.change(WIFI);
  assert.deepEqual(await outcome, { text: event(1) + event(2) });
  assert.deepEqual([states, netInfo.listeners.size], [['open', 'waiting', 'reconnecting', 'open'], 0]);
});

test('in the background, or in a tunnel, it keeps trying and spends no retries', async () => {
  const [appState, netInfo] = [appStateStandIn(), netInfoStandIn(WIFI)];
  for (const leave of [
    () => appState.change('background'),
    () => netInfo.change({ ...WIFI, isInternetReachable: false }),
  ]) {
    appState.change('active');
    let first;
    const opening = (request, response) => (first = response.writeHead(200, EVENTS)).write(event(1));
    const served = serveResponses(opening, hangUp, hangUp, hangUp, { body: event(2) });
    const reader = (await resumable({ appState, connectivity: { netInfo }, retries: 0 })(served.url)).body.getReader();
    await reader.read();
    leave();
    first.destroy();
    assert.equal(Buffer.from((await reader.read()).value).toString(), event(2));
    await reader.cancel();
  }
});

test('back in the foreground it tries at once, and abandons an attempt that hangs', async () => {
  const [appState, states] = [appStateStandIn('background'), []];
  const served = serveResponses(cut(event(1)), () => {}, { body: event(2) });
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
  'before its first read': { responses: [hang('')], reads: false },
  'while it reads': { responses: [hang(event(1))] },
  'while it waits': { responses: [cut(event(1))], options: { retryDelay: LONG }, state: 'waiting' },
  'while it is offline': { responses: [cut(event(1))], network: OFFLINE, state: 'waiting' },
  'while reconnect is running': {
    responses: [cut(event(1))],
    options: { reconnect: () => new Promise(() => {}) },
    state: 'reconnecting',
  },
  'while it reconnects': { responses: [cut(event(1)), () => {}], requests: 2 },
  'on a later connection': { responses: [cut(event(1)), hang('')], requests: 2, opens: 2 },
};

for (const [stage, given] of Object.entries(STAGES)) {
  const { responses, options, network = WIFI, reads = true, state = 'open', requests = 1, opens = 1 } = given;
  test(`an abort or a cancel ${stage} ends it, and leaves no timer, listener or connection`, async (t) => {
    const timers = watchTimers(t);
    for (const [how, inner] of [
      ['abort', undefined],
      ['cancel', undefined],
      ['abort', fetch],
      ['cancel', fetch],
    ]) {
      const [served, states, controller] = [serveResponses(...responses), [], new AbortController()];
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
  await (await resumable()(serveResponses(cut('01234', { headers }), rest).url, init)).text();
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
    let id = 0;
    const chunk = () => new TextEncoder().encode('id: ' + id++ + '\\ndata: ' + 'a'.repeat(9000) + '\\n\\n');
    async function fetch() {
      let left = 10;
      const pull = (controller) => (left-- > 0 ? controller.enqueue(chunk()) : controller.error(new TypeError('cut')));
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

test('an event of 30 MiB leaves no memory behind', async () => {
  const growth = await inProcess(`
    const encode = (text) => new TextEncoder().encode(text);
    async function sizeAfter(chunks) {
      const parts = [encode('id: 1\\ndata: '), ...Array(chunks).fill(encode('a'.repeat(65536))), encode('\\n\\n')];
      const headers = { 'content-type': 'text/event-stream' };
      const fetch = async () => new Response(ReadableStream.from(parts), { headers });
      await (await createResumableFetch({ fetch })('http://127.0.0.1/')).body.pipeTo(new WritableStream());
      for (let round = 0; round < 5; round++) await collect();
      return process.memoryUsage().arrayBuffers;
    }
    const before = await sizeAfter(1);
    console.log((await sizeAfter(480)) - before);`);
  assert.ok(growth < 2e6, `${growth} bytes`);
});

test('a stream that the app drops half read is closed once it is collected', async () => {
  const served = serveResponses(hang(event(1)));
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
