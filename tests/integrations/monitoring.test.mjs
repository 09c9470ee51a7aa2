// Real monitoring tools in a React Native app with no Expo. expo.test.mjs has Sentry on Expo.
// Apps: newest, libraries
// Needs: android, ios
// Only with --all: it needs the native code.
import { after, describe, test } from 'node:test';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { checkMonitoring, runnerOf, startLibraryServer, unlessLeftOut } from '../support/libraries.mjs';

const server = await startLibraryServer();
after(server.close);

const entry = 'tests/hosts/react-native/app/libraries/monitoring-app.js';
const common = { entry, exports: true, clients: true, profile: 'hermes-stable' };
const builds = ['ios', 'android'].map((platform) => ({ ...common, platform }));

for (const build of bundleApp('newest', builds)) {
  const run = runnerOf('newest', build, server);
  const label = `on the real code of ${build.platform}`;

  describe(label, { concurrency: 2, ...unlessLeftOut(build.platform) }, () => {
    test('Sentry', (t) => checkMonitoring(t, { tool: 'sentry', run, server }));
    test('Datadog', (t) => checkMonitoring(t, { tool: 'datadog', run, server }));
    test('react-native-network-logger', (t) => checkMonitoring(t, { tool: 'networkLogger', run, server }));
  });
}
