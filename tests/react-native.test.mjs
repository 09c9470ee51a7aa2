// The packed package in React Native apps: real Metro and real React Native JavaScript, on stand-ins
// for the native modules. None of this runs on a phone.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { appFolder, APPS, bundleApp, hermesCompiler, nodeFor } from '../scripts/fixture-apps.mjs';
import { run } from '../scripts/system.mjs';
import { runInNode, runOnHermes } from './react-native/engines.mjs';
import { fileRoute } from './support/file-route.mjs';
import { report } from './support/report.mjs';
import { pattern, startServer } from './support/server.mjs';

const server = await startServer({ '/file': fileRoute({ bytes: pattern(100_000) }) });
after(server.close);

const entry = 'tests/react-native/app/suites.js';
const START_UPS = ['firstRequest', 'ownStreams', 'foreignBlob'];

for (const app of APPS) {
  // With exports off it is also compiled as a release for today's Hermes is, which 0.12 cannot run.
  const builds = ['android', 'ios'].flatMap((platform) => [
    { entry, platform, exports: true },
    { entry, platform, exports: false, profile: 'hermes-stable' },
  ]);
  const bundles = bundleApp(app, builds);

  describe(`${app} React Native`, { concurrency: 2 }, () => {
    for (const { out, platform, exports } of bundles) {
      const label = `${platform} stand-in, package exports ${exports ? 'on' : 'off'}`;
      const all = async (engine, plan) => (await Promise.all([...START_UPS, 'all'].map((name) => engine(out, { ...plan, platform, run: name })))).flat();
      test(`${label}, in Node over HTTP`, async (t) => report(t, await all(runInNode, { origin: server.origin })));
      if (exports) test(`${label}, on Hermes`, async (t) => report(t, await all(runOnHermes)));
      else test(`${label}, compiles with hermes-compiler`, () => assert.doesNotThrow(() => run(hermesCompiler, ['-w', '-emit-binary', '-out', `${out}.hbc`, out])));
    }

    test("works under React Native's Jest preset", () => {
      writeFileSync(
        join(appFolder(app), 'src/import.test.js'),
        `import 'rill-fetch/auto';
        import { Response as Ours } from 'rill-fetch';
        import { createDownloader } from 'rill-fetch/download';
        test('import', async () => {
          expect([Response === Ours, typeof createDownloader]).toEqual([true, 'function']);
          expect(await Response.json({ a: 'é' }).json()).toEqual({ a: 'é' });
        });`,
      );
      const config = { preset: app === 'oldest' ? 'react-native' : '@react-native/jest-preset', testMatch: ['<rootDir>/src/import.test.js'] };
      const jest = ['node_modules/jest/bin/jest.js', '--no-watchman', '--config', JSON.stringify(config)];
      assert.doesNotThrow(() => run(nodeFor(app), jest, { cwd: appFolder(app) }));
    });
  });
}
