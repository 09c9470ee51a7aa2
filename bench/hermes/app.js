// One measurement on Hermes: `plan.work` by `plan.by`. Events go straight into React Native's own
// emitter, and promise jobs run after each, as they do between two calls from the native side.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { fromText } from '../../tests/hosts/react-native/stand-ins/bytes.js';
import { device, storeBlob } from '../../tests/hosts/react-native/stand-ins/device.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal, sleep } from '../../tests/support/harness.js';
import { contenders } from './contenders.js';
import { readLargeResponse, uploadLargeBody } from './large-bodies.js';
import { countBytes, event, HEADERS, SMALL_RESPONSE } from './responses.js';

const ADDRESS = 'http://bench.test/';
const STREAMING = { reactNative: { textStreaming: true } };

const ids = [];
/** Android sends a count at the end of a response whose request asked for incremental updates. */
let isIncremental = false;
device.intercept = (id, request) => {
  ids.push(id);
  isIncremental = request.incremental;
};
const deliver = (...values) => (device.emitNow(...values), runJobs());

/** Runs `action` as a task of its own, and gives its time. It must have set `outcome.value` by its end. */
const timed = (action, expected) =>
  new Promise((resolve) => {
    setTimeout(() => {
      const [outcome, start] = [{}, Date.now()];
      action(outcome);
      resolve({ milliseconds: Date.now() - start, outcome });
    }, 0);
  }).then(({ milliseconds, outcome }) => (equal(outcome.value, expected), milliseconds));

function streams(fetch, { count, chunks, read, expected, batch = 1 }) {
  return timed((outcome) => {
    ids.length = 0;
    Promise.all(Array.from({ length: count }, () => fetch(ADDRESS, STREAMING).then(read))).then(
      (all) => (outcome.value = all),
    );
    runJobs();
    for (const id of ids)
      deliver('didReceiveNetworkResponse', id, 200, { 'Content-Type': 'text/event-stream' }, ADDRESS);
    chunks.forEach((chunk, index) => {
      for (const id of ids)
        (device.emitNow('didReceiveNetworkIncrementalData', id, chunk, -1, -1), index % batch === 0 && runJobs());
    });
    for (const id of ids) deliver('didCompleteNetworkResponse', id, null);
  }, Array(count).fill(expected));
}

function events(fetch, count, each, batch) {
  const chunks = Array.from({ length: each }, (_, index) => event(index));
  return streams(fetch, { count, chunks, batch, read: countBytes, expected: chunks.join('').length });
}

/** Reads and decodes, as a chat screen does. */
function decodeAll(response) {
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  const texts = [];
  function next({ done, value }) {
    if (done) return texts.join('');
    texts.push(decoder.decode(value, { stream: true }));
    return reader.read().then(next);
  }
  return reader.read().then(next);
}

/** The stand-in reads a blob in a later task, so this waits, and its clock runs throughout. */
async function json(fetch, count) {
  const [bytes, start] = [fromText(JSON.stringify(SMALL_RESPONSE)), Date.now()];
  for (let index = 0; index < count; index++) {
    const pending = fetch(ADDRESS, { headers: { Accept: 'application/json' } });
    await sleep(0);
    const id = ids.pop();
    device.emitNow('didReceiveNetworkResponse', id, 200, HEADERS, ADDRESS);
    if (isIncremental) device.emitNow('didReceiveNetworkDataProgress', id, bytes.length, bytes.length);
    device.emitNow('didReceiveNetworkData', id, storeBlob(bytes));
    device.emitNow('didCompleteNetworkResponse', id, null);
    const value = await (await pending).json();
    if (value.id !== SMALL_RESPONSE.id || value.tags[1] !== 'two') throw new Error('the wrong response');
  }
  return Date.now() - start;
}

/** React Native's own modules are loaded first, since any fetch needs them. */
async function firstUse(load, use) {
  await json(contenders.builtIn(), 1);
  const start = Date.now();
  await use(load());
  return Date.now() - start;
}

const works = {
  oneStream: (load) => events(load(), 1, 20_000),
  oneStreamInBursts: (load) => events(load(), 1, 20_000, 10),
  nonAscii(load) {
    const chunks = Array.from({ length: 10_000 }, (_, index) => event(index).replace('word', 'こんにちは é'));
    return streams(load(), { count: 1, chunks, read: decodeAll, expected: chunks.join('') });
  },
  manyStreams: (load) => events(load(), 100, 200),
  text(load) {
    const chunks = Array.from({ length: 128 }, (_, index) => event(index).repeat(140).slice(0, 8192));
    return streams(load(), { count: 1, chunks, read: (response) => response.text(), expected: chunks.join('') });
  },
  json: async (load, times = 2000) => (await json(load(), times)) / times,
  arrayBuffer: (load) => readLargeResponse(load(), ids),
  upload: (load) => uploadLargeBody(load()),
  firstRequest: (load) => firstUse(load, (fetch) => json(fetch, 1)),
  firstStream: (load) => firstUse(load, (fetch) => events(fetch, 1, 1)),
};

finish(works[plan.work](contenders[plan.by], plan.times));
