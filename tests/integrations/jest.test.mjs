// The packed package under an app's own Jest, where the native modules are mocks that never answer.
// Apps: oldest, newest, expo
// Only with --all: it installs and compiles three apps.
import { execFile } from 'node:child_process';
import { after, test } from 'node:test';
import { appFolder, nodeFor } from '../../scripts/test/fixture-apps.mjs';
import { report } from '../support/report.mjs';
import { startServer } from '../support/server.mjs';

const server = await startServer();
after(server.close);

// jest-expo 58 leaves React Native 0.89's own transform in place, which looks for a Babel file that the app lacks.
const EXPO_BABEL = { presets: ['babel-preset-expo'], caller: { name: 'metro', bundler: 'jest', platform: 'ios' } };
const CONFIGS = {
  oldest: { preset: 'react-native' },
  newest: { preset: '@react-native/jest-preset' },
  expo: { preset: 'jest-expo', transform: { '^.+\\.(js|ts|tsx)$': ['babel-jest', EXPO_BABEL] } },
};
const SOURCES = '<rootDir>/src/tests/hosts/react-native/app/jest';

/** Gives a `{ name, error }` for each of Jest's tests, and for a file that did not load. */
async function runJest(app) {
  const common = { ...CONFIGS[app], roots: [SOURCES], cacheDirectory: '<rootDir>/out/jest' };
  const projects = [
    { ...common, testMatch: [`${SOURCES}/without-mock.js`] },
    { ...common, testMatch: [`${SOURCES}/with-mock.js`], setupFiles: [`${SOURCES}/mock-fetch.js`] },
  ];
  const flags = [
    '--no-watchman',
    '--runInBand',
    '--json',
    '--testTimeout=60000',
    '--config',
    JSON.stringify({ projects }),
  ];
  const options = { cwd: appFolder(app), env: { ...process.env, TEST_ORIGIN: server.origin }, timeout: 600_000 };
  const printed = await new Promise((resolve, reject) => {
    execFile(nodeFor(app), ['node_modules/jest/bin/jest.js', ...flags], options, (error, stdout) => {
      if (error?.killed || !stdout) reject(error);
      else resolve(stdout);
    });
  });
  const { testResults } = JSON.parse(printed);
  if (testResults.length !== projects.length) throw new Error(`Jest ran ${testResults.length} files`);
  return testResults.flatMap(({ name, message, assertionResults }) => {
    if (assertionResults.length === 0) return { name, error: message };
    return assertionResults.map(({ title, failureMessages }) => ({ name: title, error: failureMessages[0] }));
  });
}

for (const [app, { preset }] of Object.entries(CONFIGS)) {
  test(`under ${preset}, in the ${app} app`, async (t) => report(t, await runJest(app)));
}
