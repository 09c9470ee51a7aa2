// `stallTimeout` in Node and in each browser. react-native.test.mjs and expo.test.mjs run the same suite.
import { after, describe, test } from 'node:test';
import stalls from './suites/stalls.js';
import { importPacked } from './support/packed.mjs';
import { engines, runInBrowser } from './support/page.mjs';
import { report, runHere } from './support/report.mjs';
import { startServer } from './support/server.mjs';

const server = await startServer();
after(server.close);

test('in Node', async (t) => {
  const rill = await importPacked('rill-fetch');
  await runHere(t, [stalls], { ...server, rill, fetch: rill.fetch, transport: 'host' });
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
