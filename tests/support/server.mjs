// The HTTP server that every end-to-end test talks to. It listens on loopback only.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip, gzipSync } from 'node:zlib';

/** Byte `i` of a filled body. 251 is prime, so a block out of place shows. */
export const pattern = (size, start = 0) => {
  const cycle = Uint8Array.from({ length: 251 }, (_, i) => (start + i) % 251);
  return Buffer.alloc(size, cycle);
};

export const readBody = async (request) => Buffer.concat(await request.toArray());

/** Takes a request's body, and waits at a gate after each of the first `sips` chunks of 2 MB. */
async function sip(request, sips, gate) {
  let [taken, gates] = [0, 0];
  for await (const chunk of request) {
    taken += chunk.length;
    if (gates === sips || taken < 2_000_000) continue;
    taken = 0;
    gates++;
    await gate();
  }
}

const json = (response, value) => {
  response.setHeader('content-type', 'application/json');
  response.setHeader('cache-control', 'no-store');
  response.end(JSON.stringify(value));
};

/**
 * Routes:
 * - `/script?s=<JSON>` plays `{ id, status, headers, gzip, hold, sips, steps }`. A step is `{ text }`,
 *   `{ hex }`, `{ fill, ascii }`, `{ clock: true }`, `{ wait }`, `{ gate: true }` or `{ cut: true }`. A gate, like
 *   `hold` before the headers, waits for `/open?id=`, which is how tests prove that data arrived
 *   early without timing anything.
 * - `/play/<JSON>/...` does the same, for clients that add a path of their own.
 * - `/state?id=` tells what became of a script; with `&until=<field>` it waits for that field.
 * - `/echo` describes the request. `/redirect?to=` redirects. `/hang-up` does.
 *
 * With `http2` it speaks only HTTP/2, without TLS.
 */
export async function startServer(routes = {}, { http2 = false } = {}) {
  const states = new Map();
  const stateOf = (id) => {
    if (!states.has(id)) states.set(id, { requests: 0, opened: 0, written: 0 });
    return states.get(id);
  };
  const until = async (condition, most = 4000) => {
    for (let tries = 0; tries < most && !condition(); tries++) await sleep(5);
  };

  async function play(request, response, script) {
    const state = script.id ? stateOf(script.id) : { opened: 0 };
    state.requests++;
    let closed = false;
    response.on('close', () => {
      closed = true;
      // Over HTTP/2, Node counts a response that was reset as finished.
      state[response.writableFinished && !response.stream?.aborted ? 'finished' : 'dropped'] = true;
    });
    let gates = 0;
    // A gate that gave way in time would let a response pass for streamed that had only waited for its end.
    const gate = () => (gates++, until(() => state.opened >= gates || closed, Infinity));
    await (script.sips ? sip(request, script.sips, gate) : readBody(request));
    if (script.hold) await gate();
    const headers = { 'content-type': 'application/octet-stream', ...script.headers };
    if (script.gzip) headers['content-encoding'] = 'gzip';
    if (script.gzip === 'whole') {
      const body = gzipSync(Buffer.concat(script.steps.map(bytesOf)));
      return response.writeHead(200, { ...headers, 'content-length': body.length }).end(body);
    }
    response.writeHead(script.status ?? 200, headers);
    // This sends the headers at once, with one byte for each character. `flushHeaders` may write them as UTF-8.
    if (!http2) response.write('', 'latin1');
    const out = script.gzip ? createGzip({ flush: 2 }) : response;
    if (script.gzip) out.pipe(response);
    const write = async (bytes) => {
      state.written += bytes.length;
      await new Promise((resolve) => out.write(bytes, resolve));
    };
    for (const step of script.steps ?? []) {
      if (closed) return;
      if (step.wait) await sleep(step.wait);
      else if (step.gate) await gate();
      else if (step.clock) await write(Buffer.from(String(Date.now())));
      else if (step.cut) return response.socket.destroy();
      else if (step.fill) {
        const block = step.ascii ? Buffer.alloc(251 * 1024, 'streaming text\n') : pattern(251 * 1024);
        for (let left = step.fill; left > 0 && !closed; left -= block.length) {
          await write(block.subarray(0, left));
        }
      } else await write(bytesOf(step));
    }
    out.end();
  }

  const bytesOf = (step) =>
    step.fill ? pattern(step.fill) : Buffer.from(step.hex ?? step.text, step.hex ? 'hex' : 'utf8');

  const builtIn = {
    '/script': (request, response, query) => play(request, response, JSON.parse(query.get('s'))),
    '/play/*': (request, response, _, url) =>
      play(request, response, JSON.parse(decodeURIComponent(url.pathname.split('/')[2]))),
    '/open': (_, response, query) => json(response, ++stateOf(query.get('id')).opened),
    '/state': async (_, response, query) => {
      const state = stateOf(query.get('id'));
      if (query.has('until')) await until(() => state[query.get('until')]);
      json(response, state);
    },
    '/echo': async (request, response) => {
      const body = await readBody(request);
      const { method, url, headers, rawHeaders } = request;
      const small = body.length < 100_000;
      json(response, {
        method,
        url,
        headers,
        rawHeaders,
        size: body.length,
        hex: small ? body.toString('hex') : '',
        text: small ? body.toString() : '',
      });
    },
    '/hang-up': (request) => request.socket.destroy(),
    '/redirect': (_, response, query) =>
      response.writeHead(Number(query.get('status') ?? 302), { location: query.get('to') }).end(),
  };

  async function handle(request, response) {
    const url = new URL(request.url, 'http://localhost');
    if (request.headers.origin) {
      response.setHeader('access-control-allow-origin', request.headers.origin);
      response.setHeader('access-control-allow-credentials', 'true');
    }
    const table = { ...builtIn, ...routes };
    const route = table[url.pathname] ?? table[url.pathname.replace(/^(\/[^/]*\/).*/, '$1*')];
    try {
      if (route) await route(request, response, url.searchParams, url);
      else response.writeHead(404).end('not found');
    } catch (error) {
      if (!request.destroyed) console.error(error);
      response.destroy();
    }
  }

  // Two ports make two origins.
  const create = http2 ? createHttp2Server : createServer;
  const servers = [0, 1].map(() => create({ noDelay: true, keepAliveTimeout: 600_000 }, handle).listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const [origin, otherOrigin] = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
  return {
    origin,
    otherOrigin,
    close() {
      for (const server of servers) server.close().closeAllConnections?.();
    },
  };
}
