// One suite for rill-fetch/resume in Node, the three browsers and React Native, through a proxy that cuts and stalls.
// Apps: newest, oldest, expo
// Needs: chromium, firefox, webkit, android, ios
import { after, describe, test } from 'node:test';
import { expoClassPath } from '../../scripts/test/android.mjs';
import { addExpoFetch } from '../../scripts/test/expo-sdks.mjs';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { isLeftOut } from '../../scripts/test/left-out.mjs';
import { runOnHermes } from '../hosts/react-native/engines.mjs';
import resume from '../suites/resume.js';
import { runnerOf, unlessLeftOut } from '../support/libraries.mjs';
import { importPacked } from '../support/packed.mjs';
import { engines, runInBrowser } from '../support/page.mjs';
import { report, runHere } from '../support/report.mjs';
import { startResumeServer } from '../support/resume-server.mjs';
import { startServer } from '../support/server.mjs';

const { createResumableFetch } = await importPacked('rill-fetch/resume');
const rill = await importPacked('rill-fetch');

const SDKS = [57, 59];
if (!isLeftOut('android') || !isLeftOut('ios')) SDKS.forEach((sdk) => addExpoFetch('newest', sdk));
// Here, since compiling would hold up the tests that had begun.
if (!isLeftOut('android')) SDKS.forEach(expoClassPath);

const build = (name, platform, more) => ({
  entry: `tests/hosts/react-native/app/${name}.js`,
  platform,
  exports: true,
  ...more,
});
const [android, ios, expo, expoOnIos] = bundleApp('newest', [
  build('resume', 'android', { realCodeOnly: true }),
  build('resume', 'ios'),
  build('resume-expo', 'android', { profile: 'hermes-stable', realCodeOnly: true }),
  build('resume-expo', 'ios', { profile: 'hermes-stable', realCodeOnly: true }),
]);

const { routes, close } = await startResumeServer();
const server = await startServer(routes);
after(() => [server.close, close].forEach((each) => each()));

const pageFor = (engine, seed) => `
  import { createFetch, fetch } from 'rill-fetch';
  import { createResumableFetch } from 'rill-fetch/resume';
  import resume from './suites/resume.js';
  import { runSuites } from './support/harness.js';
  async function main({ origin, otherOrigin }) {
    const isWebKit = ${engine === 'webkit'};
    const context = { createResumableFetch, origin, isWebKit, hidesCuts: isWebKit };
    const runs = [
      { label: 'own fetch', fetch },
      { label: 'XMLHttpRequest', fetch: createFetch({ transport: 'xhr' }) },
      { label: "the browser's fetch, across origins", fetch: window.fetch, origin: otherOrigin, crossOrigin: true },
    ];
    const results = runs.map((run, index) => runSuites([resume], { ...context, ...run, seed: ${seed} + index }));
    return (await Promise.all(results)).flat();
  }`;

describe('resumable streams', { concurrency: 2 }, () => {
  const inNode = { createResumableFetch, origin: server.origin };
  test('in Node', (t) => runHere(t, [resume], { ...inNode, fetch: rill.fetch, seed: 1 }));
  test("in Node, on Node's own fetch", (t) => runHere(t, [resume], { ...inNode, fetch, seed: 2 }));

  engines.forEach((engine, index) => {
    test(`in ${engine}`, async (t) => report(t, await runInBrowser(engine, pageFor(engine, 10 * ++index), { routes })));
  });

  const onReactNative = [
    ["Android's real code", android],
    ["iOS's real code", ios],
    ...SDKS.map((sdk) => [`the real Kotlin of Expo ${sdk}`, { ...expo, sdk }]),
    ["the stand-in for Expo 57's Swift", { ...expoOnIos, sdk: 57 }],
  ];
  onReactNative.forEach(([name, bundle], index) => {
    test(`on ${name}`, unlessLeftOut(bundle.platform), async (t) =>
      report(t, await runnerOf('newest', bundle, server)({ seed: 50 + 10 * index })),
    );
  });
  test('on Hermes, over the stand-in for iOS', async (t) => report(t, await runOnHermes(ios.out, { platform: 'ios' })));
});
