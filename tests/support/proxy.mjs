// A proxy that cuts and stalls responses at seeded bytes of the wire: in the headers, a chunk's size or a character.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { random } from './harness.js';
import { readBody } from './server.mjs';

const FAULTS = {
  close: (socket) => socket.end(),
  // A reset destroys what the client has not yet read, so it is given a moment.
  reset: (socket) => sleep(10).then(() => socket.resetAndDestroy()),
  stall: () => {},
};

/** Enough for XMLHttpRequest to show the headers. */
const LEAST_OF_FIRST_BODY = 32;

function allowAnything({ headers }, response) {
  const allowed = headers['access-control-request-headers'] ?? '';
  response.writeHead(204, { 'access-control-allow-headers': allowed, 'access-control-max-age': 600 }).end();
}

/**
 * Routes that lead to the server at `upstream`, which is on loopback.
 *
 * `/proxy/<plan>/<path>` passes a request on. The plan is `<id>~<seed>~<count>~<most>~<faults, joined by ~>`: each of
 * the first `count` responses meets one of the faults within `most` bytes. The first response is whole up to its body,
 * and its fault waits for `/proxy-arm/<plan>`, since a request that fails before its headers is not resumed.
 * `/proxy-log/<plan>` tells what was asked for, and how many faults there were.
 */
export function proxyRoutes(upstream) {
  const runs = new Map();
  function runOf(plan) {
    if (!runs.has(plan)) {
      const [, seed, count, most, ...faults] = plan.split('~');
      const run = { ...random(Number(seed)), count: Number(count), most: Number(most), faults, requests: [], met: 0 };
      run.armed = new Promise((resolve) => (run.arm = resolve));
      runs.set(plan, run);
    }
    return runs.get(plan);
  }
  const planIn = (url) => url.pathname.split('/')[2];

  async function pass(request, response, _, url) {
    if (request.method === 'OPTIONS') return allowAnything(request, response);
    const run = runOf(planIn(url));
    const path = request.url.replace(/^\/proxy\/[^/]*/, '');
    const { method, socket } = request;
    const isFirst = run.requests.push({ method, path, headers: request.headers }) === 1;
    const fault = run.requests.length <= run.count ? FAULTS[run.pick(run.faults)] : undefined;
    let left = fault ? run.below(run.most) : Infinity;

    const body = await readBody(request);
    const headers = { ...request.headers, connection: 'close', 'content-length': body.length };
    delete headers['transfer-encoding'];
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    const server = connect(new URL(upstream).port, '127.0.0.1');
    server.write(Buffer.concat([Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`, 'latin1'), body]));
    socket.on('close', () => server.destroy());
    socket.on('end', () => socket.destroy());

    let isHead = isFirst;
    for await (const bytes of server) {
      if (isHead) left += bytes.indexOf('\r\n\r\n') + 4 + LEAST_OF_FIRST_BODY;
      isHead = false;
      socket.write(bytes.subarray(0, left));
      left -= bytes.length;
      if (left >= 0) continue;
      await run.armed;
      run.met++;
      return socket.destroyed || fault(socket);
    }
    socket.end();
  }

  const answer = (response, value) =>
    response.writeHead(200, { 'cache-control': 'no-store' }).end(JSON.stringify(value));
  return {
    '/proxy/*': pass,
    '/proxy-arm/*'(_, response, __, url) {
      runOf(planIn(url)).arm();
      answer(response, true);
    },
    '/proxy-log/*'(_, response, __, url) {
      const { requests, met } = runOf(planIn(url));
      answer(response, { requests, met });
    },
  };
}
