// Byte-order marks over XMLHttpRequest, in each engine.
// Needs: chromium, firefox, webkit
import { test } from 'node:test';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { engines, runInBrowser } from '../support/page.mjs';
import { report } from '../support/report.mjs';

/** `/in-turn?<hex>&<hex>` gives the first body once, and then the second. */
function inTurn() {
  const asked = new Set();
  return (request, response, query) => {
    const [first, second] = query.keys();
    response.writeHead(200, { 'content-type': 'text/csv', 'cache-control': 'no-store' });
    response.end(Buffer.from(asked.has(request.url) ? second : first, 'hex'));
    asked.add(request.url);
  };
}

/** `/compressed?coding=&text=` has no `Content-Length`. */
function compressed(request, response, query) {
  const coding = query.get('coding');
  if (request.method === 'OPTIONS') return response.writeHead(204).end();
  request.resume();
  response.writeHead(200, { 'content-type': 'text/plain', 'content-encoding': coding });
  response.write({ br: brotliCompressSync, gzip: gzipSync }[coding](query.get('text')));
  response.end();
}

async function check(t, engine, { worker }) {
  const settings = {
    firefox: engine === 'firefox',
    worker,
    rounds: process.env.RILL_LONG ? 5000 : 400,
    testTimeout: 280_000,
  };
  const page = `
    import { createFetch } from 'rill-fetch';
    import bomTests from './suites/bom.js';
    import { runSuites } from './support/harness.js';
    const fetch = createFetch({ transport: 'xhr' });
    const main = (server) => runSuites([bomTests], { ...server, ...${JSON.stringify(settings)}, fetch });`;
  const routes = { '/in-turn': inTurn(), '/compressed': compressed };
  await report(t, await runInBrowser(engine, page, { worker, routes }));
}

for (const engine of engines) {
  test(engine, (t) => check(t, engine, { worker: false }));
  // There the request runs on another thread, and its counts can be late.
  if (engine === 'firefox') test(`${engine}, in a worker`, (t) => check(t, engine, { worker: true }));
}
