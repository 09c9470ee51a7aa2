// Apps: newest, libraries
// Needs: chromium, android, ios
// Only with --all: it needs the libraries.
import { after, test } from 'node:test';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../hosts/react-native/engines.mjs';
import { runnerOf, startLibraryServer, unlessLeftOut } from '../support/libraries.mjs';
import { runInBrowser } from '../support/page.mjs';
import { report } from '../support/report.mjs';

const server = await startLibraryServer();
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

function build(name, platform, more) {
  return { entry: `tests/hosts/react-native/app/${name}.js`, platform, exports: true, clients: true, ...more };
}

const [android, ios, table, development] = bundleApp('newest', [
  build('clients', 'android'),
  build('clients', 'ios'),
  build('libraries/clients-app', 'ios', { profile: 'hermes-stable' }),
  build('libraries/development-app', 'ios', { dev: true }),
]);
const running = (bundle) => async (t) => report(t, await runnerOf('newest', bundle, server)({}));

for (const bundle of [android, ios]) {
  const { out, platform } = bundle;
  test(`the recipes on the real code of ${platform}`, unlessLeftOut(platform), running(bundle));
  test(`the recipes on the ${platform} stand-in, on Hermes`, async (t) =>
    report(t, await runOnHermes(out, { platform })));
}

test('the table of clients, on the real code of ios with no Expo', unlessLeftOut('ios'), running(table));
test('a development build warns of a response that is held back', unlessLeftOut('ios'), running(development));
