// The packed package in an Expo app: real `expo export` and Expo's own JavaScript, on Expo's real Kotlin and on a
// stand-in for its Swift. The same app without the import is the control. None of this runs on a phone.
// Apps: expo, oldest, libraries
// Needs: android, ios
// Only with --all: it needs the native code.
import { after, describe, test } from 'node:test';
import { expoClassPath } from '../../scripts/test/android.mjs';
import { exportExpoApp } from '../../scripts/test/expo-app.mjs';
import { addExpoFetch, SDKS } from '../../scripts/test/expo-sdks.mjs';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { checkMonitoring, runnerOf, startLibraryServer, unlessLeftOut } from '../support/libraries.mjs';
import { report } from '../support/report.mjs';

// Here, since compiling would hold up the tests that had begun.
if (!unlessLeftOut('android').skip) Object.keys(SDKS).forEach(expoClassPath);

const server = await startLibraryServer();
after(server.close);

const builds = [
  ...exportExpoApp({ expoFetch: true, platforms: ['ios', 'android'] }),
  ...exportExpoApp({ expoFetch: false, platforms: ['ios'] }),
];

for (const build of builds) {
  const { platform, expoFetch } = build;
  const run = runnerOf('expo', build, server);
  const running = (plan) => async (t) => report(t, await run(plan));
  const label = `Expo on ${platform}, with ${expoFetch ? "Expo's" : "React Native's"} fetch`;

  describe(label, { concurrency: 2, ...unlessLeftOut(platform) }, () => {
    test('the control', running({ run: 'app', control: true }));
    test('with the import', running({ run: 'app' }));
    test('the shared suites', running({ run: 'suites' }));
    test('Sentry', (t) => checkMonitoring(t, { tool: 'sentry', run, server }));
    if (expoFetch && platform === 'ios') {
      test('real clients in the control', running({ run: 'clients', control: true }));
      test('real clients', running({ run: 'clients' }));
    }
  });
}

const OLDER = [54, 57];
for (const sdk of OLDER) addExpoFetch('oldest', sdk);
const entry = 'tests/hosts/react-native/app/expo/older-sdks.js';
const olderBuilds = ['ios', 'android'].map((platform) => ({
  entry,
  platform,
  exports: true,
  profile: 'hermes-stable',
}));

for (const build of bundleApp('oldest', olderBuilds)) {
  for (const sdk of OLDER) {
    const run = runnerOf('oldest', { ...build, sdk }, server);
    describe(
      `the fetch of Expo ${sdk} on ${build.platform}`,
      { concurrency: 2, ...unlessLeftOut(build.platform) },
      () => {
        test('the control', async (t) => report(t, await run({ control: true })));
        test('with this package', async (t) => report(t, await run({})));
      },
    );
  }
}
