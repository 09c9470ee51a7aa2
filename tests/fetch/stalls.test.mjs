// `stallTimeout` in Node and in each browser. react-native.test.mjs and expo.test.mjs run the same suite.
// Needs: chromium, firefox, webkit
import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import stalls from '../suites/stalls.js';
import { client } from '../support/client.js';
import { sleep } from '../support/harness.js';
import { importPacked } from '../support/packed.mjs';
import { engines, runInBrowser } from '../support/page.mjs';
import { report, runHere } from '../support/report.mjs';
import { startServer } from '../support/server.mjs';
import { watchTimers } from '../support/timers.mjs';

const server = await startServer();
after(server.close);

test('in Node', async (t) => {
  const rill = await importPacked('rill-fetch');
  await runHere(t, [stalls], { ...server, rill, fetch: rill.fetch, transport: 'host' });
});

test('a response that is dropped unread leaves no timer running', async (t) => {
  const rill = await importPacked('rill-fetch');
  const { url } = client({ ...server, fetch }).script({ steps: [{ fill: 50_000_000 }] });
  const timers = watchTimers(t);
  const response = await rill.fetch(url, { stallTimeout: 800 });
  assert.equal(timers.pending.size, 1);
  for (let tries = 0; timers.pending.size > 0 && tries < 100; tries++) await sleep(50);
  assert.equal(timers.pending.size, 0);
  // A request that had stalled would have no timer either.
  assert.equal((await response.bytes()).length, 50_000_000);
});

const page = (transport) => `
  import * as rill from 'rill-fetch';
  import stalls from './suites/stalls.js';
  import { runSuites } from './support/harness.js';
  const transport = '${transport}';
  const fetch = rill.createFetch({ transport });
  const main = (server) => runSuites([stalls], { ...server, rill, fetch, transport, browser: true });`;

describe('in browsers', { concurrency: 2 }, () => {
  for (const engine of engines) {
    for (const transport of ['xhr', 'host']) {
      test(`${engine}, over ${transport}`, async (t) => report(t, await runInBrowser(engine, page(transport))));
    }
  }
});
