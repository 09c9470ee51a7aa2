// One end-to-end suite in each engine, on both builds and both transports.
// Needs: chromium, firefox, webkit
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { engines, runInBrowser } from '../support/page.mjs';
import { report } from '../support/report.mjs';

// What an engine's own fetch does, and so no wrapper can fix. The last test here checks each entry.
const QUIRKS = {
  chromium: { hidesCuts: false, buffersAll: false },
  firefox: { hidesCuts: false, buffersAll: true },
  webkit: { hidesCuts: true, buffersAll: true },
};

const PROBE = `
  import { client, EVENTS, GATE } from './support/client.js';
  import { sleep } from './support/harness.js';
  async function main({ origin }) {
    const { script } = client({ origin, fetch: (...given) => fetch(...given) });
    const cut = script({ headers: EVENTS, steps: [{ text: 'a' }, GATE, { cut: true }] });
    const endsWell = (await fetch(cut.url)).text().then(() => true, () => false);
    await cut.open();
    const hidesCuts = await endsWell;
    const flood = script({ headers: EVENTS, steps: [{ fill: 400_000_000 }] });
    const reader = (await fetch(flood.url)).body.getReader();
    let [before, now] = [-1, 0];
    while (now !== before) [before, now] = [now, (await sleep(1000).then(flood.state)).written];
    await reader.cancel();
    return { hidesCuts, buffersAll: now > 200_000_000 };
  }`;

const SUITES = ['streaming', 'sending', 'browser', 'progress', 'classes', 'bodies', 'differential'];

const page = (entry, engine, transports, extra = '') => `
  import * as rill from '${entry}';
  import { runSuites } from './support/harness.js';
  ${SUITES.map((name) => `import ${name} from './suites/${name}.js';`).join('')}
  async function main(server) {
    const host = globalThis.Request && { Headers, Request, Response };
    const context = { ...server, ...${JSON.stringify(QUIRKS[engine])}, rill, host, browser: true };
    const results = await runSuites([classes, bodies, ${extra}], context);
    for (const transport of ${JSON.stringify(transports)}) {
      const fetch = host ? rill.createFetch({ transport }) : (rill.install(), globalThis.fetch);
      const ofTransport = { ...context, label: transport, transport, fetch };
      results.push(...(await runSuites([streaming, sending, browser, progress], ofTransport)));
    }
    return results;
  }`;

const DELETE = "for (const name of ['fetch', 'Headers', 'Request', 'Response']) delete globalThis[name];";

describe('browsers', { concurrency: 2 }, () => {
  for (const engine of engines) {
    for (const entry of ['rill-fetch', 'rill-fetch/js']) {
      const extra = engine === 'chromium' ? 'differential' : '';
      test(`${engine}, ${entry}`, async (t) =>
        report(t, await runInBrowser(engine, page(entry, engine, ['xhr', 'host'], extra))));
    }
    test(`${engine}, with its fetch and classes deleted`, async (t) =>
      report(t, await runInBrowser(engine, page('rill-fetch', engine, ['xhr']), { prelude: DELETE })));
    test(`${engine}, in a worker`, async (t) =>
      report(t, await runInBrowser(engine, page('rill-fetch', engine, ['xhr', 'host']), { worker: true })));
    test(`${engine} has the quirks that the suite allows for`, async () =>
      assert.deepEqual(await runInBrowser(engine, PROBE), QUIRKS[engine]));
  }
});
