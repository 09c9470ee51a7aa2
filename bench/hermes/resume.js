// Events on Hermes, one to a task, read and decoded as a chat screen does. `plan.by` picks the fetch. There are
// `plan.streams` streams open at once, each of `plan.times` events with `plan.padding` more bytes of data.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { device } from '../../tests/hosts/react-native/stand-ins/device.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal, sleep } from '../../tests/support/harness.js';

require('rill-fetch/auto');

const ADDRESS = 'http://bench.test/';
const { streams = 1, times = 10_000, padding = 0 } = plan;
const content = `こんにちは é${'a'.repeat(padding)}`;
const event = (index) => `id: ${index}\ndata: {"choices":[{"delta":{"content":"${content}"}}]}\n\n`;
const CHUNKS = [...Array.from({ length: times - 1 }, (_, index) => event(index)), 'data: [DONE]\n\n'];

const resumable = (options) => require('rill-fetch/resume').createResumableFetch(options);
const contenders = {
  plain: () => fetch,
  byId: () => resumable(),
  everything: () =>
    resumable({ reconnect: () => ({ replays: true }), isLast: ({ data }) => data === '[DONE]', stallTimeout: 30_000 }),
};

function decodeAll(response) {
  const [reader, decoder, texts] = [response.body.getReader(), new TextDecoder(), []];
  function next({ done, value }) {
    if (done) return texts.join('');
    texts.push(decoder.decode(value, { stream: true }));
    return reader.read().then(next);
  }
  return reader.read().then(next);
}

function deliver(ids, name, ...values) {
  for (let index = 0; index < ids.length; index++) {
    device.emitNow(name, ids[index], ...values);
    runJobs();
  }
}

/** The time from the requests to the end of their bodies. */
function stream(send, count, chunks) {
  const [start, ids, texts] = [Date.now(), [], []];
  device.intercept = (id) => ids.push(id);
  for (let index = 0; index < count; index++) {
    send(ADDRESS, { headers: { Accept: 'text/event-stream' } })
      .then(decodeAll)
      .then((text) => texts.push(text));
    runJobs();
  }
  deliver(ids, 'didReceiveNetworkResponse', 200, { 'Content-Type': 'text/event-stream' }, ADDRESS);
  for (const chunk of chunks) deliver(ids, 'didReceiveNetworkIncrementalData', chunk, -1, -1);
  deliver(ids, 'didCompleteNetworkResponse', null);
  const milliseconds = Date.now() - start;
  const expected = chunks.join('');
  equal(texts.filter((text) => text === expected).length, count);
  return milliseconds;
}

const asTask = (action) => new Promise((resolve) => setTimeout(() => resolve(action()), 0));

/** A first stream loads the package, so that loading is left out. */
async function measure() {
  const send = contenders[plan.by]();
  await asTask(() => stream(send, 1, CHUNKS.slice(-1)));
  await sleep(0);
  return asTask(() => stream(send, streams, CHUNKS));
}

finish(measure());
