// The recipe for resumable uploads, with the real tus-js-client against the real tus server.
// Apps: newest, libraries
// Needs: chromium, android, ios
// Only with --all: it bundles an app for each platform.
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { appFolder, bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { runnerOf, unlessLeftOut } from '../support/libraries.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { runInBrowser, serve } from '../support/page.mjs';
import { requireLibrary } from '../support/real-peers.mjs';
import { report } from '../support/report.mjs';
import { pattern, startServer } from '../support/server.mjs';

const { Server } = requireLibrary('@tus/server');
const { FileStore } = requireLibrary('@tus/file-store');

const size = 5 * 1024 * 1024 + 500_000;
const directory = mkdtempSync(join(tmpdir(), 'rill-tus-'));
const tus = new Server({ path: '/files', datastore: new FileStore({ directory }) });

/** For each upload: the offsets of its PATCH requests, and how often it was cut. */
const uploads = new Map();

/** Gives the server only the first bytes of a request's body, and closes the connection once it has stored them. */
function cutAfterFirstBytes(request, path, offset) {
  const { push } = request;
  request.push = (chunk) => {
    request.push = () => true;
    return push.call(request, chunk.subarray(0, 1000));
  };
  (async () => {
    while (statSync(path).size === offset) await sleep(5);
    request.socket.destroy();
  })();
}

const server = await startServer({
  // With the token `cut`, an upload is cut once, inside its second chunk.
  '/files/*'(request, response, _, { pathname }) {
    const { authorization, 'upload-offset': offset } = request.headers;
    if (authorization === 'Bearer wrong') return response.writeHead(401).end();
    if (request.method === 'PATCH') {
      const id = pathname.split('/')[2];
      const upload = uploads.get(id) ?? { offsets: [], cuts: 0 };
      uploads.set(id, upload);
      upload.offsets.push(Number(offset));
      if (authorization === 'Bearer cut' && offset > 0 && upload.cuts === 0) {
        upload.cuts++;
        cutAfterFirstBytes(request, join(directory, id), Number(offset));
      }
    }
    return tus.handle(request, response);
  },
  '/report/*'(_, response, __, { pathname }) {
    const id = pathname.split('/')[2];
    response.end(
      JSON.stringify({ ...uploads.get(id), isExact: readFileSync(join(directory, id)).equals(pattern(size)) }),
    );
  },
});
after(() => {
  server.close();
  rmSync(directory, { recursive: true });
});

test('in Chromium', async (t) => {
  const nodePaths = [join(appFolder('libraries'), 'node_modules')];
  const suite = await bundleForBrowser("export { default } from './suites/tus.js';", { format: 'esm', nodePaths });
  const page = `
    import { pattern, runSuites } from './support/harness.js';
    async function main() {
      const path = '/suite.js';
      const file = async () => new Blob([pattern(${size})]);
      return runSuites([(await import(path)).default], { origin: '${server.origin}', size: ${size}, file });
    }`;
  await report(t, await runInBrowser('chromium', page, { routes: { '/suite.js': serve('text/javascript', suite) } }));
});

const entry = 'tests/hosts/react-native/app/libraries/tus-app.js';
for (const platform of ['android', 'ios']) {
  test(`on the real code of ${platform}`, unlessLeftOut(platform), async (t) => {
    const [bundle] = bundleApp('newest', [{ entry, platform, exports: true, clients: true, profile: 'hermes-stable' }]);
    await report(t, await runnerOf('newest', bundle, server)({ size }));
  });
}
