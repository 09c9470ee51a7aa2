// The end-to-end suite in Node, on the host transport.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import bodies from './suites/bodies.js';
import classes from './suites/classes.js';
import progress from './suites/progress.js';
import sending from './suites/sending.js';
import streaming from './suites/streaming.js';
import { importPacked } from './support/packed.mjs';
import { runHere } from './support/report.mjs';
import { startServer } from './support/server.mjs';

const server = await startServer();
after(server.close);

for (const entry of ['rill-fetch', 'rill-fetch/js']) {
  test(`node, ${entry}`, async (t) => {
    const rill = await importPacked(entry);
    const context = { ...server, rill, fetch: rill.fetch, transport: 'host', host: { Headers, Request } };
    await runHere(t, [classes, bodies, streaming, sending, progress], context);
  });
}

test("passes Node's dispatcher on, through a Request too", async () => {
  const { fetch, Request } = await importPacked('rill-fetch');
  const dispatcher = { dispatch: () => assert.fail('dispatched') };
  await assert.rejects(fetch(new Request(server.origin, { dispatcher }), { method: 'POST' }), (error) => error.cause.message === 'dispatched');
});
