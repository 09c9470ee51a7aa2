// The end-to-end suite in Node, on the host transport.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import bodies from '../suites/bodies.js';
import classes from '../suites/classes.js';
import progress from '../suites/progress.js';
import sending from '../suites/sending.js';
import streaming from '../suites/streaming.js';
import { client } from '../support/client.js';
import { importPacked } from '../support/packed.mjs';
import { runHere } from '../support/report.mjs';
import { startServer } from '../support/server.mjs';

const server = await startServer();
after(server.close);

for (const entry of ['rill-fetch', 'rill-fetch/js']) {
  test(`node, ${entry}`, async (t) => {
    const rill = await importPacked(entry);
    const context = { ...server, rill, fetch: rill.fetch, transport: 'host', host: { Headers, Request } };
    await runHere(t, [classes, bodies, streaming, sending, progress], context);
  });
}

const rill = await importPacked('rill-fetch');

test("passes Node's dispatcher on, however it was given", async () => {
  const init = { dispatcher: { dispatch: () => assert.fail('dispatched') } };
  for (const given of [
    [new rill.Request(server.origin, init), { method: 'POST' }],
    [new Request(server.origin, init)],
    [server.origin, Object.create(init)],
  ]) {
    await assert.rejects(rill.fetch(...given), (error) => error.cause.message === 'dispatched');
  }
});

test("reads the stream of the host's Request as it comes, unless it is locked", async () => {
  const theirs = () =>
    new Request(server.origin, {
      method: 'POST',
      duplex: 'half',
      body: new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(1)) }),
    });
  assert.equal((await new rill.Request(theirs()).body.getReader().read()).value.length, 1);
  const locked = theirs();
  locked.body.getReader();
  assert.throws(() => new rill.Request(locked), TypeError);
});

test('closes the connection of a large response once the app has dropped it, and not before', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const [dropped, kept] = [0, 1].map(() => client({ ...server, fetch }).script({ steps: [{ fill: 100_000_000 }] }));
  const { body } = await rill.fetch(kept.url);
  await rill.fetch(dropped.url).then(() => undefined);
  const collecting = setInterval(collect, 50);
  assert.ok(await dropped.saw('dropped').finally(() => clearInterval(collecting)));
  assert.equal((await new Response(body).arrayBuffer()).byteLength, 100_000_000);
});
