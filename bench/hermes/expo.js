// One measurement of `plan.work` on Expo: its real JavaScript, over a native stand-in that costs next to nothing.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal } from '../../tests/support/harness.js';
import { countBytes, event, HEADERS, SMALL_RESPONSE } from './responses.js';

const ADDRESS = 'http://bench.test/';
/** What the native side has to tell JavaScript. Each is a task of its own. */
let tasks = [];
/** The body of each response, as a whole and in the chunks that a stream gets. */
let body;

function runTasks() {
  for (runJobs(); tasks.length > 0;) {
    const batch = tasks;
    tasks = [];
    for (let index = 0; index < batch.length; index++) {
      batch[index]();
      runJobs();
    }
  }
}

const answer = (make) => new Promise((resolve) => tasks.push(() => resolve(make())));

class NativeResponse {
  listeners = {};

  addListener(name, listener) {
    this.listeners[name] = [...(this.listeners[name] ?? []), listener];
  }

  removeListener(name, listener) {
    this.listeners[name] = this.listeners[name]?.filter((each) => each !== listener);
  }

  removeAllListeners(name) {
    this.listeners[name] = undefined;
  }

  listenerCount(name) {
    return this.listeners[name]?.length ?? 0;
  }

  emit(name, value) {
    tasks.push(() => {
      const listeners = this.listeners[name] ?? [];
      for (let index = 0; index < listeners.length; index++) listeners[index](value);
    });
  }

  startStreaming() {
    const started = answer(() => null);
    // A stream may take a chunk's buffer away, so they are made for each response.
    for (const chunk of body.chunks()) this.emit('didReceiveResponseData', chunk);
    this.emit('didComplete');
    this.emit('readyForJSFinalization');
    return started;
  }

  arrayBuffer() {
    this.emit('readyForJSFinalization');
    return answer(() => body.bytes.buffer);
  }

  /** JSI makes the string of its UTF-8 on JavaScript's thread. */
  text() {
    this.emit('readyForJSFinalization');
    return answer(() => decoder.decode(body.bytes));
  }
}

const decoder = new TextDecoder();
const HEAD = { _rawHeaders: Object.entries(HEADERS), status: 200, statusText: 'OK', url: ADDRESS, redirected: false };
for (const [name, value] of Object.entries(HEAD))
  Object.defineProperty(NativeResponse.prototype, name, { get: () => value });

class NativeRequest {
  start() {
    return answer(() => undefined);
  }
}

globalThis.expo = { modules: { ExpoFetchModule: { NativeResponse, NativeRequest, unstable_createBlobData() {} } } };
// React Native defines its classes only while the global fetch is its own.
equal(typeof Request, 'function');
globalThis.ReadableStream = require('web-streams-polyfill').ReadableStream;
globalThis.fetch = Object.defineProperty(require('expo-59/src/winter/fetch/fetch').fetch, Symbol.for('expo.builtin'), {
  value: true,
});
if (plan.by === 'rill') require('rill-fetch/auto');

/** Makes `times` requests, one after another, and gives the milliseconds of each. The first is not counted. */
function measure(times, use, expected) {
  let outcome;
  function once() {
    const keep = (value) => (outcome = value instanceof Error ? value.stack : value);
    fetch(ADDRESS, { headers: { Accept: '*/*' } })
      .then(use)
      .then(keep, keep);
    runTasks();
  }
  once();
  const start = Date.now();
  for (let index = 0; index < times; index++) once();
  const each = (Date.now() - start) / times;
  equal(outcome, expected);
  return each;
}

function respondWith(text) {
  const bytes = new TextEncoder().encode(text);
  const chunks = () =>
    Array.from({ length: Math.ceil(bytes.length / 8192) }, (_, index) => bytes.slice(index * 8192, (index + 1) * 8192));
  body = { bytes, chunks };
  return text;
}

const megabyte = () =>
  respondWith(
    event(0)
      .repeat(20_000)
      .slice(0, 1 << 20),
  );

const works = {
  events() {
    const texts = Array.from({ length: 10_000 }, (_, index) => event(index));
    const made = Array.from({ length: 4 }, () => texts.map((text) => new TextEncoder().encode(text)));
    body = { chunks: () => made.pop() };
    return measure(3, countBytes, texts.join('').length);
  },
  text: (times = 200) => measure(times, (response) => response.text(), megabyte()),
  arrayBuffer: () => measure(2000, async (response) => (await response.arrayBuffer()).byteLength, megabyte().length),
  json(times = 4000) {
    respondWith(JSON.stringify(SMALL_RESPONSE));
    return measure(times, (response) => response.json(), SMALL_RESPONSE);
  },
};

finish(new Promise((resolve) => setTimeout(() => resolve(works[plan.work](plan.times)), 0)));
