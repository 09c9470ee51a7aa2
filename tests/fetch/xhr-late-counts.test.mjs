// In a Firefox worker a progress event's count can be behind its text. The real engine does that too rarely for a
// test to rely on, so this stand-in plays each order. Node has no `document`, and so passes for a worker.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hex, random, unhex } from '../support/harness.js';
import { importPacked } from '../support/packed.mjs';

const MB = 1_000_000;

/** After the headers, `play` gets a function that calls a handler with the text so far and a count. */
const firefoxPlaying = (type, play) =>
  class {
    mozAnon = false;
    status = 200;
    responseText = '';
    open() {}
    abort() {}
    overrideMimeType() {}
    setRequestHeader() {}
    getAllResponseHeaders = () => `content-type: ${type}\r\n`;
    send() {
      setImmediate(() => {
        this.readyState = 2;
        this.onreadystatechange();
        this.readyState = 3;
        play((handler, text, loaded) => {
          this.responseText = text;
          this[handler]?.({ loaded });
        });
      });
    }
  };

/** Each event is `[characters so far, count]`. The response never ends. */
const BURSTS = {
  'one event': [[2 * MB, 2 * MB]],
  'a true count, and then a large step': [
    [2 * MB, 2 * MB],
    [3 * MB, 3 * MB],
  ],
  'a late count, and then a large step': [
    [2 * MB, 1.5 * MB],
    [3 * MB, 3 * MB],
  ],
  'a late count between two true ones': [
    [2 * MB, 2 * MB],
    [3 * MB, 2.5 * MB],
    [4 * MB, 4 * MB],
  ],
};

for (const [name, events] of Object.entries(BURSTS)) {
  test(`a first burst of ${name} arrives while the connection stays open`, async () => {
    globalThis.XMLHttpRequest = firefoxPlaying('application/octet-stream', (fire) => {
      for (const [length, loaded] of events) fire('onprogress', 'a'.repeat(length), loaded);
    });
    const { createFetch } = await importPacked('rill-fetch');
    const stall = new AbortController();
    const timer = setTimeout(() => stall.abort(new Error('the burst was held back')), 10_000);
    const response = await createFetch({ transport: 'xhr' })('http://stand-in.test/', { signal: stall.signal });
    const reader = response.body.getReader();
    const [expected] = events.at(-1);
    let text = '';
    while (text.length < expected) text += Buffer.from((await reader.read()).value).toString('latin1');
    clearTimeout(timer);
    await reader.cancel();
    assert.ok(text === 'a'.repeat(expected), 'the wrong bytes arrived');
  });
}

const LABELS = { efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' };

/** What the browser has made of the first `size` bytes of a BOM-prefixed body. */
function textOf(digits, size) {
  const [, label] = Object.entries(LABELS).find(([bom]) => digits.startsWith(bom));
  return new TextDecoder(label).decode(unhex(digits).subarray(0, size), { stream: size < digits.length / 2 });
}

/** Each event is `[bytes behind the text, count]`. Every timer runs out after each, however long it is. */
async function receive(t, digits, events) {
  globalThis.XMLHttpRequest = firefoxPlaying('text/event-stream', (fire) => {
    for (const [size, loaded] of events) {
      fire('onprogress', textOf(digits, size), loaded);
      t.mock.timers.runAll();
    }
    fire('onload', textOf(digits, digits.length / 2), digits.length / 2);
  });
  const { createFetch } = await importPacked('rill-fetch');
  const response = await createFetch({ transport: 'xhr' })('http://stand-in.test/', { method: 'POST' });
  let got = '';
  try {
    for await (const chunk of response.body) got += hex(chunk);
    return { got };
  } catch (error) {
    assert.match(error.message, /byte-order mark/);
    return { got, failed: true };
  }
}

test('late counts do not make UTF-16 pass for UTF-8', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const digits = 'fffe00d8f09f98f09f9800d8efbbbfe282ac';
  const ends = [5, 10, 11, 16, 18];
  for (const size of ends) {
    for (const loaded of ends.filter((end) => end <= size)) {
      assert.deepEqual(await receive(t, digits, [[size, loaded]]), { got: '', failed: true }, `${loaded} of ${size}`);
    }
  }
});

test('a BOM-prefixed body gives no wrong byte, however late its counts are', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const { below, pick, times } = random(18);
  const characters = ['41', '0a', 'c3a9', 'e282ac', 'f09f9880', 'efbbbf', '00d8', '4100'];
  let arrived = 0;
  for (let round = 0; round < 2000; round++) {
    const digits = pick(Object.keys(LABELS)) + times(9, () => pick(characters)).join('');
    const events = [];
    for (let size = 1 + below(5), loaded = 0; size <= digits.length / 2; size += 1 + below(5)) {
      loaded += below(size - loaded + 1);
      events.push([size, loaded]);
    }
    // ASCII with as many characters as its count is just what a body with no BOM shows, unless a count was ahead.
    const shown = events.map(([size, loaded]) => ({ text: textOf(digits, size), loaded }));
    const telling = shown.find(({ text, loaded }) => text && loaded >= text.length);
    if (telling?.text.length === telling?.loaded && /^[^\x80-\uffff]+$/.test(telling?.text ?? '')) continue;

    const { got, failed } = await receive(t, digits, events);
    assert.ok(failed ? digits.startsWith(got) : got === digits, `${digits} in ${JSON.stringify(events)} gave ${got}`);
    if (!failed) arrived++;
  }
  assert.ok(arrived > 100);
});
