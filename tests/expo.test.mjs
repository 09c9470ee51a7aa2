// The packed package in an Expo app: real `expo export` and Expo's own JavaScript, on stand-ins for Expo's
// native modules. The same app without the import is the control. None of this runs on a phone.
// Apps: expo, libraries
import { after, describe, test } from 'node:test';
import { exportExpoApp } from '../scripts/expo-app.mjs';
import { checkMonitoring, runnerOf, startLibraryServer, unlessLeftOut } from './support/libraries.mjs';
import { report } from './support/report.mjs';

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
