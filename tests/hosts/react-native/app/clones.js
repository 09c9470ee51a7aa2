// Chunks under the structuredClone shims that apps install. Each run needs a fresh app.
import { client, EVENTS, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, ok } from '../../../support/harness.js';

const viaJson = (value) => JSON.parse(JSON.stringify(value));

function refusing() {
  throw new TypeError('Transfer is not supported');
}

function checkBodies(test, { origin }, setUp) {
  const TEXT = '68c3a96c6c6f';
  const body = async () => {
    const { url } = client({ origin }).script({ headers: EVENTS, steps: [{ hex: TEXT }] });
    return (await fetch(url, STREAMING)).body;
  };

  async function readInto(reader) {
    let digits = '';
    for (;;) {
      const { done, value } = await reader.read(new Uint8Array(4));
      if (done) return digits;
      digits += hex(value);
    }
  }

  for (const shim of [viaJson, refusing]) {
    test(`bodies are whole under a structuredClone that is ${shim === viaJson ? 'JSON' : 'refusing'}`, async () => {
      globalThis.structuredClone = shim;
      setUp();
      equal(hex(await drain(await body())), TEXT);
      equal(await readInto((await body()).getReader({ mode: 'byob' })), TEXT);
      equal((await Promise.all((await body()).tee().map(drain))).map(hex), [TEXT, TEXT]);
      ok(globalThis.structuredClone === shim);
    });
  }
}

export function cloneShim(test, context) {
  checkBodies(test, context, () => require('rill-fetch/auto'));
}

/** The app's own polyfill has moved a chunk before we load, and so has settled on structuredClone. */
export function cloneShimInUse(test, context) {
  const { ReadableStream, TransformStream } = require('web-streams-polyfill/dist/ponyfill.es5.js');
  globalThis.ReadableStream = ReadableStream;
  globalThis.structuredClone = (value) => value;
  new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(new Uint8Array(1)) });
  checkBodies(test, context, () => require('rill-fetch/auto'));

  test("the app's own structuredClone copies inside its transform()", async () => {
    globalThis.structuredClone = viaJson;
    const steps = [{ text: 'a' }, { wait: 20 }, { text: 'b' }, { wait: 20 }, { text: 'c' }];
    const { body } = await fetch(client(context).script({ headers: EVENTS, steps }).url, STREAMING);
    const state = { seen: [] };
    function transform(chunk, controller) {
      structuredClone(state).seen.push(chunk.length);
      controller.enqueue(chunk);
    }
    equal(hex(await drain(body.pipeThrough(new TransformStream({ transform })))), '616263');
    equal(state, { seen: [] });
  });
}
