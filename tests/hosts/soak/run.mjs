// One soak, in a process of its own: `node --expose-gc run.mjs <bundle> <transport> <scenario> <count>`.
import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate as tick } from 'node:timers/promises';
import { random } from '../../support/harness.js';
import { hosts } from './hosts.js';

const [bundle, transport, scenario, count] = process.argv.slice(2);
const stage = hosts[transport]();
Object.assign(globalThis, stage.globals, { reportError() {} });
const module = { exports: {} };
// The parameter hides the global, so the package has no finalizer to lean on.
new Function('module', 'exports', 'require', 'FinalizationRegistry', readFileSync(bundle, 'utf8'))(
  module,
  module.exports,
  (name) => stage.modules?.[name] ?? createRequire(bundle)(name),
);
const rill = module.exports;

const fetch = rill.createFetch({ transport });
const ADDRESS = 'http://soak.test/';
const STREAMING = { reactNative: { textStreaming: true } };
const { pick, below, times } = random(1);
/** Never aborted and shared by many requests, as an app's own often is. */
const lasting = new AbortController().signal;
const settled = (promise) =>
  promise.then(
    () => 'fulfilled',
    (error) => {
      assert.match(error.name, /^(TypeError|AbortError|SyntaxError)$/);
      return 'rejected';
    },
  );

const CALLBACKS = [
  () => undefined,
  () => () => assert.fail('mine'),
  (controller) => () => controller.abort(),
  () => () =>
    void settled(
      new rill.Response('a=1', { headers: { 'content-type': 'application/x-www-form-urlencoded' } }).formData(),
    ),
  () => () => void settled(fetch(ADDRESS, { signal: AbortSignal.abort() })),
];
const READERS = [
  () => undefined,
  (response) => response[pick(['text', 'json', 'bytes', 'blob', 'formData'])](),
  (response) => response.body.cancel(),
  (response) => response.body.getReader().read(),
  (response) => response.body.pipeTo(new WritableStream()),
  (response) => Promise.all([response.clone().text(), response.body.cancel()]),
];
const BAD = [
  { method: 'a b' },
  { headers: { a: '\0' } },
  { signal: 1 },
  { body: 'x' },
  { progressCount: -1 },
  {
    get mode() {
      return null.x;
    },
  },
];

/** One request with the given events. An unhandled rejection or a panic ends the process. */
async function request(events) {
  const controller = new AbortController();
  const callback = pick(CALLBACKS)(controller);
  const init = {
    signal: pick([controller.signal, lasting]),
    cache: pick(['default', 'no-store']),
    onUploadProgress: callback,
    onDownloadProgress: callback,
  };
  const outcome = settled(
    fetch(ADDRESS, { ...init, ...pick([{}, { method: 'POST', body: 'ab' }]), ...pick([{}, STREAMING]) }).then(
      pick(READERS),
    ),
  );
  const wire = stage.next();
  for (const event of events) {
    if (event === 'abort') controller.abort();
    else wire[event]('data: 1\n\n');
    for (let jobs = below(3) * 4; jobs > 0; jobs--) await undefined;
  }
  // With every event in, a promise that is still open would leave Node with nothing to do, and it exits with 13.
  return { outcome: await outcome, signal: new WeakRef(controller.signal) };
}

const scenarios = {
  /** Requests that end in every way. */
  endings() {
    if (below(10) === 0)
      return settled(fetch(ADDRESS, pick(BAD))).then((outcome) => {
        assert.equal(outcome, 'rejected');
        return { outcome };
      });
    const events = ['start', 'sent', 'respond', 'data', 'data', 'end'];
    if (below(2)) events.splice(below(7), 0, pick(['abort', 'fail']));
    return request([...events, 'fail']);
  },
  /** Events in any order, late and twice. */
  disorder: () =>
    request([
      ...times(10, () => pick(['start', 'sent', 'respond', 'respond', 'data', 'data', 'end', 'fail', 'abort'])),
      'start',
      'fail',
    ]),
};

async function levels() {
  await tick();
  globalThis.gc();
  // The core keeps each string constant from its first use, and a rare one may come late. It has fewer than this.
  const { kept, ...sizes } = globalThis.__rillProbe();
  assert.ok(kept < 400, `${kept} handles are kept`);
  const listeners = stage.listeners() + getEventListeners(lasting, 'abort').length;
  return { ...sizes, listeners, nativeBlobs: stage.blobs?.() };
}

async function soak() {
  const outcomes = new Set();
  async function many(requests) {
    const signals = [];
    for (let index = 0; index < requests; index++) {
      const { outcome, signal } = await scenarios[scenario]();
      outcomes.add(outcome);
      if (index % 100 === 0) await tick(signals.push(signal));
    }
    return signals;
  }
  await many(3000);
  const before = await levels();
  const signals = await many(Number(count));
  assert.deepEqual(await levels(), before);
  assert.deepEqual([...outcomes].sort(), ['fulfilled', 'rejected']);
  // A transfer's record holds its signal, so a record that leaked would keep one alive.
  assert.deepEqual(
    signals.filter((signal) => signal?.deref()),
    [],
  );
}

/** An endless stream that nobody reads. `count` is the limit, or 0 for the default. */
async function flood() {
  const pending = rill.createFetch({ transport, maxUnreadBytes: Number(count) || undefined })(ADDRESS, STREAMING);
  const wire = stage.next();
  wire.start();
  wire.respond();
  const response = await pending;
  for (let index = 0; index < 100_000; index++) wire.data(Buffer.alloc(8192, String(index)).toString('latin1'));
  await assert.rejects(response.text(), /maxUnreadBytes/);
}

await (scenario === 'flood' ? flood() : soak());
