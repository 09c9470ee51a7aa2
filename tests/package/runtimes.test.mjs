// The packed package on the real workerd, Bun and Deno.
// Only with --all: it installs three more runtimes.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { installDependencies } from '../../scripts/dependencies.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';
import { newFolder, serveFile, server, sha256 } from '../support/downloads.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { report } from '../support/report.mjs';
import { pattern } from '../support/server.mjs';

const fixture = join(root, 'tests/hosts/runtimes');
installDependencies(fixture);

const { bytes } = serveFile({ bytes: pattern(100_000) }, '/file');
const GIVEN = JSON.stringify({ origin: server.origin, sha256: sha256(bytes) });

async function resultsOf(runtime, args, cwd) {
  const env = { ...process.env, NO_COLOR: '1', DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: newFolder() };
  const program = join(fixture, 'node_modules/.bin', runtime);
  const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, env, timeout: 120_000 });
  const [, results] = /^RESULT (.*)/m.exec(stdout) ?? assert.fail(stdout + stderr);
  return JSON.parse(results);
}

/** A worker has no disk, so it downloads to a stand-in. */
const WORKER = `
  import { blobUtilStorage } from 'rill-fetch/download/blob-util';
  import { blobUtilStandIn } from './hosts/react-native/stand-ins/file-systems.js';
  import { printResults } from './hosts/runtimes/smoke.js';
  const given = ${GIVEN};
  const disk = blobUtilStandIn('ios');
  const storage = { ...blobUtilStorage(disk), hashPart: undefined };
  const readFinished = (name) => disk.files.get(storage.path(name));
  export default { test: () => printResults({ ...given, storage, readFinished }) };`;

/** Bundles as Wrangler and Next.js do, each with its condition. The worker can reach only the test server. */
async function onWorkerd(source, conditions) {
  const folder = newFolder();
  writeFileSync(join(folder, 'worker.js'), await bundleForBrowser(source, { format: 'esm', conditions }));
  writeFileSync(
    join(folder, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [
      (name = "server", external = (address = "${new URL(server.origin).host}", http = ())),
      (name = "app", worker = (
        modules = [(name = "worker.js", esModule = embed "worker.js")],
        compatibilityDate = "2026-01-01",
        globalOutbound = "server",
      )),
    ]);`,
  );
  return resultsOf('workerd', ['test', 'config.capnp'], folder);
}

for (const condition of ['workerd', 'edge-light']) {
  test(`workerd, with the condition ${condition}`, async (t) =>
    report(t, await onWorkerd(WORKER, [condition, 'worker'])));

  test(`no entry brings WebAssembly with the condition ${condition}, imported or required`, async () => {
    const names = [
      '',
      '/auto',
      '/js',
      '/connectivity',
      '/saga',
      '/resume',
      '/download',
      '/download/opfs',
      '/download/expo',
    ];
    for (const load of [(name) => `import('rill-fetch${name}');`, (name) => `require('rill-fetch${name}');`]) {
      const bundled = (conditions) => bundleForBrowser(names.map(load).join(''), { conditions });
      assert.ok((await bundled([])).includes('WebAssembly.Module'));
      assert.ok(!(await bundled([condition])).includes('WebAssembly.Module'));
    }
  });
}

test('workerd with neither condition says which entry to import', async () => {
  const [first, second] = await onWorkerd(WORKER, []);
  assert.match(first.error + second.error, /Import 'rill-fetch\/js'/);
});

const onDisk = (folder) => `
  import { readFile } from 'node:fs/promises';
  import { directoryStorage } from 'rill-fetch/download/node';
  import { printResults } from './hosts/runtimes/smoke.js';
  const folder = ${JSON.stringify(folder)};
  const readFinished = (name) => readFile(folder + '/' + name);
  await printResults({ ...${GIVEN}, storage: directoryStorage(folder), readFinished });`;

for (const [runtime, args] of Object.entries({
  bun: ['run', '--no-install'],
  deno: ['run', '--no-remote', '--allow-net=127.0.0.1', '--allow-read', '--allow-write', '--allow-env'],
})) {
  test(runtime, async (t) => {
    // Only the test's own files are bundled, so that the runtime finds the package by itself.
    const options = { format: 'esm', plugins: [], external: ['rill-fetch', 'redux-saga', 'node:*'] };
    const app = join(consumer, `${runtime}-app.mjs`);
    writeFileSync(app, await bundleForBrowser(onDisk(newFolder()), options));
    await report(t, await resultsOf(runtime, [...args, app], consumer));
  });
}
