// Seeded scripts of native events and ways to read, played on a body and on a plain byte stream of the same class.
import { equal, ok, random, sleep } from '../../../../support/harness.js';
import { fromText, lossyText } from '../../stand-ins/bytes.js';
import { device } from '../../stand-ins/device.js';
import { openByHand } from '../readers.js';

const STEPS = {
  send: 10,
  read: 10,
  wait: 7,
  release: 2,
  byob: 2,
  tee: 0.4,
  pipeThrough: 0.4,
  pipeTo: 0.6,
  cancel: 0.4,
};
const DECK = Object.entries(STEPS).flatMap(([name, weight]) => Array(weight * 5).fill(name));

function plainSource() {
  let controller;
  const source = {
    body: new ReadableStream({
      type: 'bytes',
      start: (given) => void (controller = given),
      cancel: () => void (source.isCancelled = true),
    }),
    send: (text) => source.isCancelled || controller.enqueue(fromText(text)),
    end(error) {
      if (source.isCancelled) return;
      if (error) return controller.error(new TypeError(error));
      controller.close();
      controller.byobRequest?.respond(0);
    },
  };
  return source;
}

/** One consumer of a stream. It has the text of those that read the stream before it, and then its own. */
class Tap {
  constructor(stream, parent) {
    Object.assign(this, { stream, parent, own: '', pending: [], isByob: false, isInOrder: true });
  }

  get text() {
    return (this.parent?.text ?? '') + this.own;
  }

  /** `min` is the fewest bytes that answer the read. */
  read(size, min) {
    this.reader ??= this.stream.getReader();
    const read = { min: this.isByob ? min : 1 };
    const { reader } = this;
    const settle = (ending, value) => {
      this.isInOrder &&= this.pending.shift() === read;
      if (value) this.own += lossyText(value);
      if (reader === this.reader) this.ending ??= ending;
    };
    this.pending.push(read);
    const reading = this.isByob ? reader.read(new Uint8Array(size), { min }) : reader.read();
    reading.then(
      ({ done, value }) => settle(done ? 'done' : undefined, value),
      () => settle('failed'),
    );
  }

  release() {
    this.reader?.releaseLock();
    this.reader = undefined;
    this.isByob = false;
    return this.stream;
  }
}

/** Gives how each consumer ended, with its text where timing has no say in that. */
async function play(script, source) {
  const all = [new Tap(source.body)];
  const live = [...all];
  let sent = '';
  let hasEnded = false;
  /** The standard keeps the bytes of a released BYOB read until the next chunk. */
  let mayHold = false;

  function send(size) {
    if (hasEnded) return;
    const codes = Array.from({ length: size }, (_, index) => 33 + ((sent.length + index) % 90));
    const text = String.fromCharCode(...codes);
    sent += text;
    mayHold = false;
    source.send(text);
  }

  function release(tap) {
    mayHold ||= tap.isByob;
    return tap.release();
  }

  function follow(tap, streams) {
    const next = streams.map((stream) => new Tap(stream, tap));
    all.push(...next);
    live.splice(live.indexOf(tap), 1, ...next);
  }

  const steps = {
    send: (_, size) => send(size),
    read: (tap, size, min) => tap.read(size, hasEnded ? 1 : Math.min(size, min)),
    release: (tap) => void release(tap),
    byob(tap) {
      // Past a tee or a pipe, it may be no byte stream.
      if (tap.parent) return;
      tap.reader = release(tap).getReader({ mode: 'byob' });
      tap.isByob = true;
    },
    tee: (tap) => follow(tap, release(tap).tee()),
    pipeThrough: (tap) => follow(tap, [release(tap).pipeThrough(new TransformStream())]),
    async pipeTo(tap, size) {
      const stream = release(tap);
      await sleep(0);
      const stop = new AbortController();
      const sink = new WritableStream({ write: (chunk) => void (tap.own += lossyText(chunk)) });
      const piping = stream.pipeTo(sink, { signal: stop.signal, preventCancel: true }).catch(() => undefined);
      send(size);
      await sleep(0);
      stop.abort();
      await piping;
    },
    async cancel(tap) {
      // web-streams-polyfill's TransformStream throws for a chunk that comes in the job that cancels it.
      const mayTransform = tap.parent;
      if (mayTransform) await sleep(0);
      (tap.reader ?? tap.stream).cancel().catch(() => undefined);
      live.splice(live.indexOf(tap), 1);
      if (mayTransform) await sleep(0);
    },
    async wait() {
      await sleep(0);
      for (const { pending, text } of mayHold ? [] : live) {
        const isStuck = pending.length > 0 && sent.length - text.length >= pending[0].min;
        ok(!isStuck, `a read is stuck at "${text}" of "${sent}"`);
      }
    },
    end(_, size, min) {
      send(size);
      hasEnded = true;
      source.end(min === 1 ? 'lost' : null);
    },
  };

  for (const [name, which, size, min] of script) {
    if (live.length === 0) break;
    const outcome = steps[name](live[which % live.length], size, min);
    if (outcome instanceof Promise) await outcome;
  }
  for (const tap of live) {
    while (!tap.ending) {
      tap.read(3, 1);
      await sleep(0);
      ok(tap.pending.length === 0, 'a read is stuck after the end');
    }
  }
  await sleep(0);
  for (const tap of all) {
    ok(tap.isInOrder && tap.pending.length === 0, 'reads called back out of order, or never');
    ok(sent.startsWith(tap.text), `"${tap.text}" is not how "${sent}" begins`);
  }
  return { hasEnded, outcomes: live.map(({ ending, text }) => (ending === 'done' ? text : ending)) };
}

/** `shielded` has the app's own polyfill, which has settled on structuredClone. */
export default function randomReads(test, context) {
  if (context.shielded) {
    Object.assign(globalThis, require('web-streams-polyfill/dist/ponyfill.es5.js'), {
      structuredClone: (value) => value,
    });
    plainSource().send('a');
  }
  require('rill-fetch/auto');

  test('a body gives what a plain byte stream gives, in order, and no read is left waiting', async () => {
    const { below, pick, times } = random(18);
    const step = (name) => [name, below(4), 1 + below(4), 1 + below(4)];
    for (let round = 0; round < context.rounds; round++) {
      const script = [...times(40, () => step(pick(DECK))), step('end'), ...times(5, () => step(pick(DECK)))];
      const describing = (what) => (error) => Promise.reject(new Error(`${what}: ${error} in ${script.join(' ')}`));
      const control = plainSource();
      const plain = await play(script, control).catch(describing('the plain stream'));
      const aborted = device.aborted.length;
      const ours = await play(script, await openByHand(context, fetch)).catch(describing('the body'));
      equal(ours, plain, script.join(' '));
      if (!ours.hasEnded) equal([device.aborted.length - aborted, control.isCancelled], [1, true], script.join(' '));
    }
  });
}
