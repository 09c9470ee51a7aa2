// The promise to users: a program that was written against release 0.1.0 (commit 4323c2f), 0.2.0 (1af806b) or
// 0.3.0 (9cbd2b8) keeps working. The programs are in suites/released/, and use each entry and option that those
// releases documented.
// Apps: oldest
// Needs: chromium, ios
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';
import { leftOut, runOnIos } from '../hosts/react-native/engines.mjs';
import { createDownloader, directoryStorage, newFolder, serveFile, sha256 } from '../support/downloads.mjs';
import { fileRoute, signedRoutes } from '../support/file-route.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { runInBrowser, serve } from '../support/page.mjs';
import { report } from '../support/report.mjs';
import { pattern, startServer } from '../support/server.mjs';

const bytes = pattern(100_000);
const routes = { '/file': fileRoute({ bytes }), ...signedRoutes({ bytes }, 2) };
routes['/feed'] = (request, response) => {
  const id = Number(request.headers['last-event-id'] ?? 0) + 1;
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  response.end(`id: ${id}\ndata: ${id === 3 ? '[DONE]' : id}\n\n`);
};
routes['/cut-file'] = fileRoute({
  bytes,
  before(_, response, range) {
    response.setHeader('content-type', 'video/mp4');
    if (range) return false;
    response.writeHead(200, { etag: '"v1"', 'content-length': bytes.length });
    response.write(bytes.subarray(0, 50_000), () => response.socket.end());
    return true;
  },
});
const server = await startServer(routes);
after(server.close);
const given = { origin: server.origin, sha256: sha256(bytes) };

const PROGRAM = `
  import anywhere from './suites/released/0.2.0-anywhere.js';
  import resuming from './suites/released/0.3.0-anywhere.js';
  import downloads from './suites/released/downloads.js';
  import fetching from './suites/released/fetch.js';
  import sagas from './suites/released/sagas.js';
  import { runSuites } from './support/harness.js';
  const suites = [fetching, downloads, sagas, anywhere, resuming];
  const run = (context) => runSuites(suites, { ...${JSON.stringify(given)}, ...context });`;

/** From 0.2.0 on, the conditions of edge runtimes pick a build that needs no WebAssembly. */
const IN_NODE = [['esm'], ['cjs'], ['esm', 'workerd'], ['cjs', 'edge-light']];

for (const [format, condition] of IN_NODE) {
  test(`in Node, as ${format}${condition ? `, under the condition ${condition}` : ''}`, async (t) => {
    const source = `${PROGRAM}
      import { readFileSync } from 'node:fs';
      import { directoryStorage } from 'rill-fetch/download/node';
      const folder = ${JSON.stringify(newFolder())};
      const read = (_, name) => readFileSync(folder + '/' + name);
      const storages = { 'a directory': () => [directoryStorage(folder), read] };
      // Node's own fetch compiles its parser in another way.
      if (${Boolean(condition)}) WebAssembly.Module = undefined;
      const print = (results) => process.stdout.write(JSON.stringify(results), process.exit);
      run({ transport: 'host', storages }).then(print);`;
    const app = join(consumer, `released.${format === 'esm' ? 'mjs' : 'cjs'}`);
    const external = ['rill-fetch', 'redux-saga', 'node:*'];
    writeFileSync(app, await bundleForBrowser(source, { format, external, plugins: [] }));
    const flags = condition ? [`--conditions=${condition}`] : [];
    await report(t, JSON.parse((await promisify(execFile)(process.execPath, [...flags, app])).stdout));
  });
}

test('in Chromium', async (t) => {
  const page = `${PROGRAM}
    import { opfsStorage } from 'rill-fetch/download/opfs';
    const read = async (storage, name) => new Uint8Array(await (await storage.file(name)).arrayBuffer());
    const storages = {
      'its own file system': () => [opfsStorage(), read],
      'a folder there': () => [opfsStorage('talks'), read],
    };
    const main = ({ origin }) => run({ origin, transport: 'xhr', storages });`;
  await report(t, await runInBrowser('chromium', page, { routes }));
});

test('from a script tag', async () => {
  const script = readFileSync(join(consumer, 'node_modules/rill-fetch/dist/rill-fetch.min.js'));
  const options = {
    head: '<script src="/rill.js"></script>',
    routes: { '/rill.js': serve('text/javascript', script) },
  };
  const page = `
    const names = ['fetch', 'Headers', 'Request', 'Response', 'createFetch', 'install'];
    const main = async () => [names.filter((name) => !RillFetch[name]), (await RillFetch.fetch('/echo')).status];`;
  assert.deepEqual(await runInBrowser('chromium', page, options), [[], 200]);
});

test('on React Native, with the real code of iOS', { skip: leftOut('ios') }, async (t) => {
  const [{ out }] = bundleApp('oldest', [
    { entry: 'tests/hosts/react-native/app/released.js', platform: 'ios', exports: true },
  ]);
  await report(t, await runOnIos('oldest', out, given));
});

// Each release itself wrote its folder: it was downloading pattern(1000) from example.com when it was killed.
// 0.2.0 and 0.3.0 were then waiting for their third segment, and had asked for the fourth.
const LEFT = {
  '0.1.0': { loaded: 600, ranges: ['bytes=600-899', 'bytes=900-999'] },
  '0.2.0': { loaded: 400, ranges: ['bytes=400-599', 'bytes=600-799', 'bytes=800-999'] },
  '0.3.0': { loaded: 400, ranges: ['bytes=400-599', 'bytes=600-799', 'bytes=800-999'] },
};

for (const [release, { loaded, ranges }] of Object.entries(LEFT)) {
  test(`a download that ${release} left half done is finished, from where it stopped`, async () => {
    const [folder, file] = [newFolder(), serveFile({ modified: 'Mon, 01 Jan 2024 00:00:00 GMT' })];
    const work = join(folder, '.rill-fetch');
    cpSync(join(root, `tests/fixtures/left-by-${release}`), folder, { recursive: true });
    // Its lock is as old as the kill, and not as the checkout.
    for (const name of readdirSync(work, { recursive: true })) utimesSync(join(work, name), 0, 0);

    const storage = directoryStorage(folder);
    const [task] = await (await createDownloader({ storage, fetch: (_, init) => fetch(file.url, init) })).list();
    assert.deepEqual(
      [task.url, task.state, task.loaded, task.total],
      ['https://example.com/talk', 'paused', loaded, 1000],
    );
    task.resume();
    assert.deepEqual(await task.done, { name: 'talk.mp4', size: 1000 });
    assert.deepEqual(readFileSync(join(folder, 'talk.mp4')), file.bytes);
    assert.deepEqual(file.ranges().sort(), ranges);
    assert.deepEqual(
      [file.requests[0].accept, file.requests[0]['if-range'], readdirSync(work)],
      ['video/*', '"v1"', []],
    );
  });
}
