// The packed package in React Native apps: real Metro and real React Native JavaScript. Beneath that is React Native's
// real Android code on a JVM, or a stand-in for the native modules. None of this runs on a phone.
import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import { APPS, bundleApp, hermesCompiler } from '../scripts/fixture-apps.mjs';
import { run } from '../scripts/system.mjs';
import { androidLeftOut, runInNode, runOnAndroid, runOnHermes } from './react-native/engines.mjs';
import { fileRoute } from './support/file-route.mjs';
import { report } from './support/report.mjs';
import { pattern, startServer } from './support/server.mjs';

const server = await startServer({ '/file': fileRoute({ bytes: pattern(100_000) }) });
after(server.close);

const entry = 'tests/react-native/app/suites.js';
const START_UPS = ['firstRequest', 'ownStreams', 'foreignBlob', 'cloneShim', 'cloneShimInUse'];

for (const app of APPS) {
  // With exports off it is also compiled as a release for today's Hermes is, which 0.12 cannot run.
  const builds = ['android', 'ios'].flatMap((platform) => [
    { entry, platform, exports: true },
    { entry, platform, exports: false, profile: 'hermes-stable' },
  ]);
  const bundles = bundleApp(app, builds);
  const onAndroid = (bundle, plan) => runOnAndroid(app, bundle, plan);

  describe(`${app} React Native`, { concurrency: 2 }, () => {
    for (const { out, platform, exports } of bundles) {
      const label = `${platform}, package exports ${exports ? 'on' : 'off'}`;
      const all = (engine, plan) => async (t) => {
        const runs = [...START_UPS, 'all'].map((name) => engine(out, { ...plan, platform, run: name }));
        await report(t, (await Promise.all(runs)).flat());
      };
      const { origin } = server;
      if (platform === 'ios') test(`${label}, on the stand-in over HTTP`, all(runInNode, { origin }));
      else test(`${label}, on the real native code`, { skip: androidLeftOut }, all(onAndroid, { origin }));
      if (exports) test(`${label}, on the stand-in on Hermes`, all(runOnHermes));
      else {
        test(`${label}, compiles with hermes-compiler`, () => {
          assert.doesNotThrow(() => run(hermesCompiler, ['-w', '-emit-binary', '-out', `${out}.hbc`, out]));
        });
      }
    }
  });
}
