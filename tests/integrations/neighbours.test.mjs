// The package beside other libraries and polyfills, on the oldest React Native and on the web.
// Apps: oldest, libraries
// Needs: chromium, android
// Only with --all: it needs the oldest React Native and the libraries.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { build } from 'esbuild';
import { appFolder, bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { runOnHermes } from '../hosts/react-native/engines.mjs';
import { runnerOf, unlessLeftOut } from '../support/libraries.mjs';
import { importPacked } from '../support/packed.mjs';
import { runInBrowser, serve } from '../support/page.mjs';
import { report } from '../support/report.mjs';
import { startServer } from '../support/server.mjs';

const server = await startServer();
after(server.close);

// Without more configuration, Metro can neither resolve nor compile msw.
await build({
  stdin: {
    contents: "export * from 'msw'; export * from './node_modules/msw/lib/native/index.mjs';",
    resolveDir: appFolder('libraries'),
  },
  bundle: true,
  format: 'esm',
  target: 'es2020',
  outfile: join(appFolder('oldest'), 'src/build/msw.js'),
});
const entry = 'tests/hosts/react-native/app/neighbours/index.js';
const [bundle] = bundleApp('oldest', [{ entry, platform: 'android', exports: true, clients: true }]);
const rounds = process.env.RILL_LONG ? 20_000 : 600;

const ON_HERMES = {
  'libraries that decode other encodings': { run: 'decoding' },
  'rill-fetch/auto after install()': { run: 'laterAuto' },
  'version 3 streams, with this package first': { run: 'oldStreams', order: 'first' },
  'version 3 streams, with this package last': { run: 'oldStreams', order: 'last' },
  'random reads': { run: 'randomReads', rounds },
  "random reads, on the app's own polyfill": { run: 'randomReads', rounds, shielded: true },
};

describe('on the stand-in for Android, on Hermes', { concurrency: 2 }, () => {
  for (const [name, plan] of Object.entries(ON_HERMES)) {
    test(name, async (t) => report(t, await runOnHermes(bundle.out, { ...plan, platform: 'android' })));
  }
});

describe("on Android's real code", { concurrency: 2, ...unlessLeftOut('android') }, () => {
  const running = (plan) => async (t) => report(t, await runnerOf('oldest', bundle, server)(plan));
  test('a kept fetch, in the control', running({ run: 'keptFetch', control: true }));
  test('a kept fetch', running({ run: 'keptFetch' }));
  // The promises of Hermes 0.12 are a library's, whose jobs come in another order than an engine's own.
  test('random reads', running({ run: 'randomReads', rounds: rounds / 4 }));
  test('msw, with this package first', running({ run: 'msw', order: 'first' }));
  test('msw, with this package last', running({ run: 'msw', order: 'last' }));
});

test("Node's own fetch takes our Headers, and our Request as its options", async (t) => {
  const kept = fetch;
  t.after((await importPacked('rill-fetch')).install({ force: true }));
  const headers = new Headers({ authorization: 'Bearer 1' });
  const request = new Request(`${server.origin}/echo`, { method: 'POST', body: 'é', headers });
  for (const init of [{ method: 'POST', body: 'é', headers }, request]) {
    const seen = await (await kept(request.url, init)).json();
    assert.deepEqual([kept === fetch, seen.headers.authorization, seen.text], [false, 'Bearer 1', 'é']);
  }
});

test('in Chromium, its own fetch takes our Headers, and other copies yield to an install', async () => {
  const script = readFileSync(join(consumer, 'node_modules/rill-fetch/dist/rill-fetch.min.js'));
  const page = `
    import { install } from 'rill-fetch/js';
    async function main() {
      const kept = fetch;
      install({ force: true, transport: 'xhr' });
      const installed = fetch;
      await import('rill-fetch/auto');
      const afterAuto = fetch;
      await new Promise((onload) => {
        document.head.append(Object.assign(document.createElement('script'), { src: '/rill.js', onload }));
      });
      const seen = await (await kept('/echo', { headers: new Headers({ authorization: 'Bearer 1' }) })).json();
      return [seen.headers.authorization, afterAuto === installed, fetch === installed, typeof RillFetch.fetch];
    }`;
  const routes = { '/rill.js': serve('text/javascript', script) };
  assert.deepEqual(await runInBrowser('chromium', page, { routes }), ['Bearer 1', true, true, 'function']);
});

test('in Chromium, a BYOB read is answered behind one that was released at once', async () => {
  const page = `
    import { Response } from 'rill-fetch';
    import { sleep } from './support/harness.js';
    async function main() {
      const { body } = new Response('abc');
      const released = body.getReader({ mode: 'byob' });
      released.read(new Uint8Array(3)).catch(() => undefined);
      released.releaseLock();
      await sleep(0);
      return [...(await body.getReader({ mode: 'byob' }).read(new Uint8Array(3))).value];
    }`;
  assert.deepEqual(await runInBrowser('chromium', page), [97, 98, 99]);
});
