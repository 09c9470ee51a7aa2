// Downloads under seeded bad luck: as bytes in Node, and as base64 on React Native.
// Apps: newest
// Needs: android, ios
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import downloadChaos, { versionOf } from '../suites/download-chaos.js';
import { createDownloader, directoryStorage, newFolder } from '../support/downloads.mjs';
import { fileRoute } from '../support/file-route.mjs';
import { random } from '../support/harness.js';
import { runnerOf, unlessLeftOut } from '../support/libraries.mjs';
import { report, runHere } from '../support/report.mjs';
import { startServer } from '../support/server.mjs';

/** A file whose server has one fault or another for about half of the requests, and changes it up to five times. */
function unluckyFile(seed) {
  const { below } = random(seed + 1000);
  let version = 0;
  const file = { ignoresIfRange: below(2) === 0, hidesTotal: below(4) === 0 };
  const publish = () => Object.assign(file, { bytes: Buffer.from(versionOf(version)), etag: `"v${version}"` });

  /** Lets only the start of the response's body through, and then calls `then`. */
  function breakOff(response, then) {
    response.end = (body) => response.write(body.slice(0, below(body.length)), then);
  }
  file.before = (_, response) => {
    const fault = below(14);
    if (fault === 0) return response.writeHead(503).end();
    if (fault === 1) return response.destroy();
    if (fault === 2 || fault === 3) breakOff(response, () => response.destroy());
    if (fault === 4) breakOff(response, () => {});
    if (fault === 5 && version < 5) publish(version++);
    return false;
  };
  return fileRoute(publish());
}

const files = new Map();
const server = await startServer({
  '/chaos'(request, response, query) {
    if (!files.has(request.url)) files.set(request.url, unluckyFile(Number(query.get('seed'))));
    return files.get(request.url)(request, response);
  },
});
after(server.close);

const seedsFrom = (first, count) => Array.from({ length: count }, (_, index) => first + index);

function newDisk() {
  const folder = newFolder();
  return { open: () => directoryStorage(folder), read: (name) => readFileSync(join(folder, name)) };
}

test('in Node', (t) => runHere(t, [downloadChaos], { ...server, seeds: seedsFrom(1, 12), createDownloader, newDisk }));

const entry = 'tests/hosts/react-native/app/download-chaos.js';
const builds = ['android', 'ios'].map((platform) => ({ entry, platform, exports: true, realCodeOnly: true }));
for (const bundle of bundleApp('newest', builds)) {
  const { platform } = bundle;
  const seeds = seedsFrom(platform === 'ios' ? 20 : 40, 4);
  test(`on ${platform}, into stand-ins for its file systems`, unlessLeftOut(platform), async (t) =>
    report(t, await runnerOf('newest', bundle, server)({ seeds })),
  );
}
