// Runs the docs' examples for React Native and Expo, bundled by Metro, on the real Android and iOS networking code.
// Expo's Swift, expo-file-system, NetInfo and AppState's native module are stand-ins. None of this runs on a phone.
// Apps: oldest
// Needs: android, ios
// Only with --all: it needs Metro and the native code.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { addExpoFetch } from '../../scripts/test/expo-sdks.mjs';
import { appFolder, bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { leftOut, runOnRealCode } from '../hosts/react-native/engines.mjs';
import { examples, withExampleServer } from '../support/examples.mjs';
import { engine } from '../support/libraries.mjs';

const APP = 'oldest';
/** The example that passes `expo/fetch` is for this SDK, whose React Native is that of the app. */
const SDK = 54;
const MODULES = {
  '@react-native-community/netinfo': '../tests/hosts/react-native/stand-ins/netinfo.js',
  'expo-file-system': '../tests/hosts/react-native/stand-ins/expo-file-system.js',
  'expo/fetch': `expo-${SDK}/src/winter/fetch/fetch`,
};

const nativeExamples = examples.filter(({ hosts }) => hosts.includes('react-native') || hosts.includes('expo'));

/** Metro has no top-level await, so everything after the imports goes into a function. */
function toModule({ code, afterwards = '' }) {
  const [, imports, body] = /^((?:import [^;]*;.*\n+)*)([^]*)/.exec(code);
  const resolved = imports.replace(/'(.*)'/g, (_, name) => `'${MODULES[name] ?? name}'`);
  const statements = `${body}${afterwards}`.replaceAll("'https://example.com", "__plan.origin + '");
  return `${resolved}export default async function example() {\n${statements}\n}\n`;
}

function writeApp() {
  const folder = join(appFolder(APP), 'src/docs');
  mkdirSync(folder, { recursive: true });
  nativeExamples.forEach((example, index) => writeFileSync(join(folder, `${index}.js`), toModule(example)));
  const loaders = nativeExamples.map((_, index) => `() => require('./${index}.js')`);
  const runner = "import { runExample } from '../tests/hosts/react-native/app/doc-examples.js';";
  writeFileSync(join(folder, 'index.js'), `${runner}\nrunExample([${loaders.join(', ')}]);\n`);
  addExpoFetch(APP, SDK);
}

writeApp();
const builds = ['android', 'ios'].map((platform) => ({
  entry: 'docs/index.js',
  platform,
  exports: true,
  profile: 'hermes-stable',
}));

for (const { out, platform } of bundleApp(APP, builds)) {
  describe(platform, { skip: leftOut(platform) }, () => {
    for (const [index, { name, hosts, prints }] of nativeExamples.entries()) {
      const sdk = hosts.includes('expo') ? SDK : undefined;
      test(`${name}, on ${sdk ? `Expo ${sdk}` : 'React Native'}`, () =>
        withExampleServer(async (origin) => {
          // The server may have closed by the time that the last line is reported.
          const onPrint = () => fetch(`${origin}/printed`).catch(() => {});
          // The stand-in for Expo's Swift parses URLs with Node's class.
          const plan = { platform, sdk, origin, index, onPrint, engine: sdk && engine };
          assert.match(await runOnRealCode(APP, out, plan), prints);
        }));
    }
  });
}
