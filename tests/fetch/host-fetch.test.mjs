// Needs: chromium
import { test } from 'node:test';
import { runInBrowser } from '../support/page.mjs';
import { report } from '../support/report.mjs';

const page = `
  import * as rill from 'rill-fetch';
  import hostFetch from './suites/host-fetch.js';
  import { runSuites } from './support/harness.js';
  const main = (server) => runSuites([hostFetch], { ...server, rill });`;

test('hostFetch in Chromium', async (t) => report(t, await runInBrowser('chromium', page)));
