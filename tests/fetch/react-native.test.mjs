// The packed package in React Native apps: real Metro and real React Native JavaScript. Beneath that is React Native's
// real Android or iOS code, or on Hermes a stand-in for it. None of this runs on a phone.
// Apps: oldest, newest
// Needs: android, ios
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { after, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { APPS, bundleApp, hermesCompiler } from '../../scripts/test/fixture-apps.mjs';
import { leftOut, runOnHermes, runOnRealCode } from '../hosts/react-native/engines.mjs';
import { fileRoute } from '../support/file-route.mjs';
import { report } from '../support/report.mjs';
import { pattern, startServer } from '../support/server.mjs';

const routes = { '/file': fileRoute({ bytes: pattern(100_000) }) };
const servers = { http1: await startServer(routes), http2: await startServer(routes, { http2: true }) };
after(() => Object.values(servers).forEach((server) => server.close()));

/** Runs of app/suites.js. Each starts the app anew. */
const FOR_EVERY_BUNDLE = ['all', 'firstRequest', 'ownStreams', 'foreignBlob', 'cloneShim', 'cloneShimInUse'];
const FOR_ONE_BUNDLE = {
  android: ['edges', 'connections'],
  ios: ['edges', 'macos', 'appleWithoutInstall', 'slowBlobStore'],
};
const FOR_REAL_CODE = { android: ['http2', 'differential'], ios: ['differential'] };

function overHttp(app, { out, platform }, run) {
  const http2 = run === 'http2';
  const { origin, otherOrigin } = http2 ? servers.http2 : servers.http1;
  const plan = { platform, run, origin, otherOrigin, http2 };
  return runOnRealCode(app, out, plan);
}

/** A test that makes some runs and reports what they found. More than a few JVMs at once would starve each other. */
const running = (runs, start) => async (t) => {
  const waiting = runs.entries();
  const results = [];
  async function work() {
    for (const [index, run] of waiting) results[index] = await start(run);
  }
  await Promise.all([work(), work()]);
  await report(t, results.flat());
};

function testBundle(app, bundle) {
  const { out, platform, exports, dev } = bundle;
  const label = `${platform}, ${dev ? 'development build' : `package exports ${exports ? 'on' : 'off'}`}`;
  const runs = dev ? ['development'] : [...FOR_EVERY_BUNDLE, ...(exports ? FOR_ONE_BUNDLE[platform] : [])];
  const start = (run) => overHttp(app, bundle, run);

  const more = exports && !dev ? FOR_REAL_CODE[platform] : [];
  test(`${label}, on the real native code`, { skip: leftOut(platform) }, running([...runs, ...more], start));
  if (exports) {
    test(
      `${label}, on the stand-in on Hermes`,
      running(runs, (run) => runOnHermes(out, { platform, run })),
    );
  } else {
    test(`${label}, compiles with hermes-compiler`, { skip: leftOut(platform) }, () =>
      assert.doesNotReject(promisify(execFile)(hermesCompiler, ['-w', '-emit-binary', '-out', `${out}.hbc`, out])),
    );
  }
}

for (const app of APPS) {
  const entry = 'tests/hosts/react-native/app/suites.js';
  const builds = ['android', 'ios'].flatMap((platform) => [
    { entry, platform, exports: true },
    // With exports off it is also compiled as a release for today's Hermes is, which 0.12 cannot run.
    { entry, platform, exports: false, profile: 'hermes-stable', realCodeOnly: true },
    ...(app === 'newest'
      ? [{ entry: 'tests/hosts/react-native/app/development.js', platform, exports: true, dev: true }]
      : []),
  ]);
  const bundles = bundleApp(app, builds);
  describe(`${app} React Native`, { concurrency: 2 }, () => bundles.forEach((bundle) => testBundle(app, bundle)));
}
