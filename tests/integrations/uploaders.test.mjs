// Real libraries that upload, on the oldest React Native's real code.
// Apps: oldest, libraries
// Needs: android, ios
// Only with --all: it needs the native code.
import { after, describe, test } from 'node:test';
import { bundleApp } from '../../scripts/test/fixture-apps.mjs';
import { runnerOf, unlessLeftOut } from '../support/libraries.mjs';
import { report } from '../support/report.mjs';
import { readBody, startServer } from '../support/server.mjs';

const refused = new Set();
const uploads = [];

const server = await startServer({
  // Refuses the first request with each query.
  '/flaky': async (request, response) => {
    const body = await readBody(request);
    response.writeHead(refused.has(request.url) ? 200 : 503, { 'content-type': 'application/json' });
    refused.add(request.url);
    response.end(JSON.stringify({ headers: request.headers, hex: body.toString('hex') }));
  },
  // Firebase Storage. The object's metadata holds the request's body.
  '/v0/*': async (request, response, query) => {
    const metadata = { hex: (await readBody(request)).toString('hex') };
    response.end(JSON.stringify({ bucket: 'bucket', name: query.get('name'), metadata }));
  },
  // tus. A GET gives what has come.
  '/tus/*': async (request, response, _, { pathname }) => {
    const [body, id] = [await readBody(request), pathname.split('/')[2]];
    if (request.method === 'POST') return response.writeHead(201, { location: `/tus/${uploads.push([]) - 1}` }).end();
    if (request.method === 'GET') return response.end(Buffer.concat(uploads[id]));
    uploads[id].push(body);
    return response.writeHead(204, { 'upload-offset': Buffer.concat(uploads[id]).length }).end();
  },
});
after(server.close);

const common = {
  entry: 'tests/hosts/react-native/app/libraries/uploaders-app.js',
  exports: true,
  clients: true,
  profile: 'hermes-stable',
};
const builds = bundleApp(
  'oldest',
  ['android', 'ios'].map((platform) => ({ ...common, platform })),
);

describe('uploaders', { concurrency: 2 }, () => {
  for (const build of builds) {
    const run = runnerOf('oldest', build, server);
    test(`on ${build.platform}`, unlessLeftOut(build.platform), async (t) => report(t, await run({})));
  }
});
