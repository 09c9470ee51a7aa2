// One end-to-end suite in each engine, on both builds and both transports.
import { describe, test } from 'node:test';
import { engines, runInBrowser } from './support/page.mjs';
import { report } from './support/report.mjs';

const page = (entry, engine, transports, extra = '') => `
  import * as rill from '${entry}';
  import { runSuites } from './support/harness.js';
  ${['streaming', 'sending', 'browser', 'progress', 'classes', 'bodies', 'differential'].map((name) => `import ${name} from './suites/${name}.js';`).join('')}
  async function main(server) {
    const host = globalThis.Request && { Headers, Request, Response };
    // WebKitGTK's own fetch takes a cut chunked body for a whole one, and buffers all that arrives.
    const quirks = { hidesCuts: ${engine === 'webkit'} };
    const context = { ...server, ...quirks, rill, host, browser: true };
    const results = await runSuites([classes, bodies, ${extra}], context);
    for (const transport of ${JSON.stringify(transports)}) {
      const fetch = host ? rill.createFetch({ transport }) : (rill.install(), globalThis.fetch);
      results.push(...(await runSuites([streaming, sending, browser, progress], { ...context, label: transport, transport, fetch })));
    }
    return results;
  }`;

const DELETE = "for (const name of ['fetch', 'Headers', 'Request', 'Response']) delete globalThis[name];";

describe('browsers', { concurrency: 2 }, () => {
  for (const engine of engines) {
    for (const entry of ['rill-fetch', 'rill-fetch/js']) {
      const extra = engine === 'chromium' ? 'differential' : '';
      test(`${engine}, ${entry}`, async (t) => report(t, await runInBrowser(engine, page(entry, engine, ['xhr', 'host'], extra))));
    }
    test(`${engine}, with its fetch and classes deleted`, async (t) =>
      report(t, await runInBrowser(engine, page('rill-fetch', engine, ['xhr']), { prelude: DELETE })));
    test(`${engine}, in a worker`, async (t) =>
      report(t, await runInBrowser(engine, page('rill-fetch', engine, ['xhr', 'host']), { worker: true })));
  }
});
