import { after, test } from 'node:test';
import { bundleApp } from '../scripts/fixture-apps.mjs';
import { androidLeftOut, runInNode, runOnAndroid, runOnHermes } from './react-native/engines.mjs';
import { runInBrowser } from './support/page.mjs';
import { report } from './support/report.mjs';
import { startServer } from './support/server.mjs';

const server = await startServer();
after(server.close);

for (const transport of ['xhr', 'host']) {
  // Some clients look at the globals as they load, so the install comes first.
  const page = `
    import { install } from 'rill-fetch';
    import { runSuites } from './support/harness.js';
    install({ force: true, transport: '${transport}' });
    const main = async (server) => runSuites([(await import('./suites/clients.js')).default], server);`;
  test(`in Chromium, over ${transport}`, async (t) => report(t, await runInBrowser('chromium', page)));
}

const entry = 'tests/react-native/app/clients.js';
const builds = ['android', 'ios'].map((platform) => ({ entry, platform, exports: true, clients: true }));
for (const { out, platform } of bundleApp('newest', builds)) {
  const plan = { platform, origin: server.origin };
  if (platform === 'ios') test('on the ios stand-in, in Node over HTTP', async (t) => report(t, await runInNode(out, plan)));
  else test("on Android's real code", { skip: androidLeftOut }, async (t) => report(t, await runOnAndroid('newest', out, plan)));
  test(`on the ${platform} stand-in, on Hermes`, async (t) => report(t, await runOnHermes(out, { platform })));
}
