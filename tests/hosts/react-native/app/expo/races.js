// The race between `startStreaming` and the network's callbacks in Expo 54 to 57.0.10 on iOS, played step by step on
// the stand-in for its Swift. The control shows that Expo's own stream loses data in the same interleavings.
import { fromText } from '../../stand-ins/bytes.js';
import { later } from '../../stand-ins/device.js';
import { client, GATE } from '../../../../support/client.js';
import { concat, equal, rejects, sleep } from '../../../../support/harness.js';

const OUT_OF_ORDER = /out of order\. Upgrade expo/;

/**
 * In `steps`, a letter is a chunk that arrives, and `late:` marks one that lands in the buffer after it was emptied.
 * `pause` lets JavaScript handle everything so far. A `resolve` before `sendBuffer` is how SDK 56 and later can look,
 * since they settle promises ahead of events. `inExpo` is the wrong body that Expo's own stream gives.
 */
const RACES = {
  'didComplete comes before the buffered data': {
    steps: 'a switchToEvents emptyBuffer complete sendBuffer resolve',
    body: 'a',
    inExpo: '',
  },
  'the buffered data comes long after didComplete and the promise': {
    steps: 'a switchToEvents emptyBuffer complete resolve pause sendBuffer',
    body: 'a',
    inExpo: '',
  },
  'the promise comes first, then didComplete, then the buffered data': {
    steps: 'a switchToEvents emptyBuffer resolve complete pause sendBuffer',
    body: 'a',
    inExpo: '',
  },
  'the only chunk lands in the emptied buffer': {
    steps: 'switchToEvents emptyBuffer late:a sendBuffer resolve complete',
    body: 'a',
    inExpo: '',
  },
  'the request succeeds just before the switch, so no didComplete comes': {
    steps: 'a complete switchToEvents emptyBuffer sendBuffer resolve',
    body: 'a',
  },
  'an empty buffer is sent after the last chunk': {
    steps: 'switchToEvents emptyBuffer a complete sendBuffer resolve',
    body: 'a',
  },
  'the body is empty': { steps: 'switchToEvents emptyBuffer complete sendBuffer resolve', body: '' },
  'the first chunk comes after the last': {
    steps: 'a switchToEvents emptyBuffer b complete sendBuffer resolve',
    body: 'ab',
    error: OUT_OF_ORDER,
    inExpo: 'b',
  },
  'a chunk in the middle lands in the emptied buffer': {
    steps: 'a switchToEvents emptyBuffer late:b sendBuffer resolve pause c complete',
    body: 'abc',
    error: OUT_OF_ORDER,
    inExpo: 'ac',
  },
  'the connection is lost before the buffered data is sent': {
    steps: 'a switchToEvents emptyBuffer fail sendBuffer resolve',
    body: 'ab',
    error: /^Network request failed/,
  },
};

async function play(steps, native) {
  for (const step of steps.split(' ')) {
    if (step === 'pause') await sleep(30);
    else if (step.startsWith('late:')) native.receiveLate(fromText(step.slice('late:'.length)));
    else if (step.length === 1) native.receive(fromText(step));
    else native[step]();
  }
}

/** Unlike the harness's `drain`, this accepts the empty chunks of Expo's own stream. */
async function readAll(stream) {
  const reader = stream.getReader();
  const chunks = [];
  for (let step = await reader.read(); !step.done; step = await reader.read()) chunks.push(step.value);
  return concat(chunks);
}

export default function races(test, context) {
  const { fetch, device, platform, control } = context;
  const { script } = client(context);
  if (platform !== 'ios') return;

  async function readDuring(steps, headers) {
    const response = await fetch(script({ headers, steps: [GATE] }).url);
    device.expoRace = (native) => play(steps, native);
    return readAll(response.body);
  }

  for (const [name, { steps, body, error, inExpo }] of Object.entries(RACES)) {
    if (control) {
      if (inExpo === undefined) continue;
      test(`Expo's own stream loses data when ${name}`, async () => equal(await readDuring(steps), fromText(inExpo)));
      continue;
    }
    for (const headers of body ? [{}, { 'content-length': body.length }] : [{}]) {
      const kind = 'content-length' in headers ? 'with a length' : 'without a length';
      test(`a stream ${kind} ${error ? 'fails' : 'is complete'} when ${name}`, async () => {
        if (error) await rejects(readDuring(steps, headers), 'TypeError', error);
        else equal(await readDuring(steps, headers), fromText(body));
        // Events that come after a failure must be harmless too.
        await new Promise(later);
        equal(device.uncaught, []);
      });
    }
  }
}
