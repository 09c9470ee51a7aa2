// The TextDecoder that install() adds, against Chromium's own.
// Needs: chromium
import { test } from 'node:test';
import { runInBrowser } from '../support/page.mjs';
import { report } from '../support/report.mjs';

// The core then has no decoder to lean on either, as on Hermes 0.12.
const prelude = 'globalThis.Real = TextDecoder; delete globalThis.TextDecoder;';

for (const entry of ['rill-fetch', 'rill-fetch/js']) {
  const page = `
    import { install } from '${entry}';
    import decoders from './suites/decoders.js';
    import { runSuites } from './support/harness.js';
    install();
    const main = () => runSuites([decoders], { Real, Ours: TextDecoder });`;
  test(entry, async (t) => report(t, await runInBrowser('chromium', page, { prelude })));
}
