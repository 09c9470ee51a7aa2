// Serves the demo page, the built package, and a few slow routes for the page to talk to.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const ANSWER =
  'A rill is the smallest kind of stream: a thread of water that finds its way downhill long before the river does. ' +
  'This answer comes the same way, a word at a time. Reading it as it arrives means that people see something at ' +
  'once, and can stop it when they have seen enough. Ça marche aussi avec les accents, и с кириллицей.';
const FILE_SIZE = 16_000_000;
const TYPES = { html: 'text/html', css: 'text/css', js: 'text/javascript', mjs: 'text/javascript' };

const STORY =
  'A stream that meets a boulder does not end there. It backs up for a moment, finds the gap, and goes on from just ' +
  'where it was, with nothing spilled and nothing poured twice. This answer does the same. Cut it as often as you ' +
  'like: each event has an id, the next request names the last one that arrived, and whoever is reading sees one ' +
  'unbroken stream from the first word to the last.';

/** The open responses of `/api/events`, and the page that each is for. */
const listening = new Map();
const pageOf = (request) => new URL(request.url, 'http://localhost').searchParams.get('page');

const routes = {
  async '/api/events'(request, response) {
    listening.set(response, pageOf(request));
    response.on('close', () => listening.delete(response));
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    const after = Number(request.headers['last-event-id'] ?? -1);
    for (const [id, word] of STORY.split(/(?<= )/).entries()) {
      if (id <= after || response.destroyed) continue;
      response.write(`id: ${id}\ndata: ${JSON.stringify(word)}\n\n`);
      await sleep(100);
    }
    response.end('event: end\ndata: ""\n\n');
  },

  async '/api/cut'(request, response) {
    for (const [stream, page] of listening) if (page === pageOf(request)) stream.destroy();
    response.end();
  },

  async '/api/answer'(request, response) {
    // The browser may cache it, so that the switch on the page makes a difference.
    response.writeHead(200, {
      'content-type': 'text/plain; charset=utf-8',
      'x-content-type-options': 'nosniff',
      'cache-control': 'max-age=60',
      'x-seen': request.url,
      // A cached response has the id of an earlier request, which is how the page recognizes it.
      'x-request-id': request.headers['x-request-id'] ?? '',
    });
    for (const word of ANSWER.split(/(?<= )/)) {
      if (response.destroyed) return;
      response.write(word);
      await sleep(20 + Math.random() * 70);
    }
    response.end();
  },

  async '/api/upload'(request, response) {
    let size = 0;
    for await (const chunk of request) {
      size += chunk.length;
      await sleep(chunk.length / 20_000);
    }
    response.end(JSON.stringify({ size }));
  },

  async '/api/file'(request, response) {
    const [, first = 0, last = Infinity] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range) ?? [];
    const [start, end] = [Number(first), Math.min(Number(last) + 1, FILE_SIZE)];
    if (start >= end) return void response.writeHead(416, { 'content-range': `bytes */${FILE_SIZE}` }).end();
    await sleep(150);
    response.writeHead(206, {
      'content-range': `bytes ${start}-${end - 1}/${FILE_SIZE}`,
      etag: '"demo"',
      'cache-control': 'no-store',
    });
    response.end(Buffer.alloc(end - start, 'r'));
  },
};

async function serveFile(pathname, response) {
  // Letters, digits and dashes alone, so that no path leads out of the two folders.
  const [, inPackage, name, extension] =
    /^\/(dist\/)?([\w/-]+)\.(html|css|m?js)$/.exec(pathname === '/' ? '/index.html' : pathname) ?? [];
  const contents =
    name &&
    (await readFile(new URL(`${inPackage ? '../dist' : '.'}/${name}.${extension}`, import.meta.url)).catch(
      () => undefined,
    ));
  if (contents) response.writeHead(200, { 'content-type': `${TYPES[extension]}; charset=utf-8` }).end(contents);
  else response.writeHead(404).end('Not found');
}

export async function serveDemo(port) {
  const server = createServer((request, response) => {
    const [pathname] = request.url.split('?');
    (routes[pathname]?.(request, response) ?? serveFile(pathname, response)).catch(() => response.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}
