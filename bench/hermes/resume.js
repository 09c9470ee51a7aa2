// 10,000 events on Hermes, one to a task, read and decoded as a chat screen does: through `plan.by`.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { device } from '../../tests/hosts/react-native/stand-ins/device.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal, sleep } from '../../tests/support/harness.js';

require('rill-fetch/auto');

const ADDRESS = 'http://bench.test/';
const event = (index) => `id: ${index}\ndata: {"choices":[{"delta":{"content":"こんにちは é"}}]}\n\n`;
const PIECES = [...Array.from({ length: 9999 }, (_, index) => event(index)), 'data: [DONE]\n\n'];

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

let id;
device.intercept = (given) => (id = given);

function deliver(name, ...values) {
  device.emitNow(name, id, ...values);
  runJobs();
}

/** From the request to the end of its body. Loading the package is left out. */
function stream(send, pieces) {
  const start = Date.now();
  let text;
  send(ADDRESS, { headers: { Accept: 'text/event-stream' } })
    .then(decodeAll)
    .then((whole) => (text = whole));
  runJobs();
  deliver('didReceiveNetworkResponse', 200, { 'Content-Type': 'text/event-stream' }, ADDRESS);
  for (const piece of pieces) deliver('didReceiveNetworkIncrementalData', piece, -1, -1);
  deliver('didCompleteNetworkResponse', null);
  const milliseconds = Date.now() - start;
  equal(text, pieces.join(''));
  return milliseconds;
}

const asTask = (action) => new Promise((resolve) => setTimeout(() => resolve(action()), 0));

async function measure() {
  const send = contenders[plan.by]();
  await asTask(() => stream(send, PIECES.slice(-1)));
  await sleep(0);
  return asTask(() => stream(send, PIECES));
}

finish(measure());
