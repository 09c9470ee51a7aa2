// In a Firefox worker a progress event's count can be behind its text. The real engine does that too rarely for a
// test to rely on, so this stand-in plays each order. Node has no `document`, and so passes for a worker.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importPacked } from './support/packed.mjs';

const MB = 1_000_000;

/** Each event is `[characters so far, count]`. The reply never ends. */
const firefoxPlaying = (events) =>
  class {
    mozAnon = false;
    status = 200;
    responseText = '';
    open() {}
    abort() {}
    overrideMimeType() {}
    setRequestHeader() {}
    getAllResponseHeaders = () => 'content-type: application/octet-stream\r\n';
    send() {
      setImmediate(() => {
        this.readyState = 2;
        this.onreadystatechange();
        this.readyState = 3;
        for (const [length, loaded] of events) {
          this.responseText = 'a'.repeat(length);
          this.onprogress({ loaded });
        }
      });
    }
  };

const BURSTS = {
  'one event': [[2 * MB, 2 * MB]],
  'a true count, and then a large step': [[2 * MB, 2 * MB], [3 * MB, 3 * MB]],
  'a late count, and then a large step': [[2 * MB, 1.5 * MB], [3 * MB, 3 * MB]],
  'a late count between two true ones': [[2 * MB, 2 * MB], [3 * MB, 2.5 * MB], [4 * MB, 4 * MB]],
};

for (const [name, events] of Object.entries(BURSTS)) {
  test(`a first burst of ${name} arrives while the connection stays open`, async () => {
    globalThis.XMLHttpRequest = firefoxPlaying(events);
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
