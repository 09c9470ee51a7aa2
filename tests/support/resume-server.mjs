// The server behind the proxy, for suites/resume.js.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { answerEvents, feedEvents, FILE_SIZE, LINES } from '../suites/resume.js';
import { fileRoute } from './file-route.mjs';
import { proxyRoutes } from './proxy.mjs';
import { pattern, startServer } from './server.mjs';

async function sendEvents(response, events) {
  response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
  for (const event of events) {
    if (response.destroyed) return;
    response.write(event);
    await nextTurn();
  }
  response.end();
}

function file(bytes, type) {
  const headers = { 'content-type': type, 'x-content-type-options': 'nosniff' };
  headers['access-control-expose-headers'] = 'content-range, etag';
  return fileRoute({ bytes, before: (_, response) => void response.setHeaders(new Headers(headers)) });
}

/** Gives the routes of a proxy in front of it, to be served from any origin. */
export async function startResumeServer() {
  const upstream = await startServer({
    '/feed'(request, response, query) {
      const after = Number(request.headers['last-event-id'] ?? -1);
      return sendEvents(response, feedEvents(query.get('ending')).slice(after + 1));
    },
    '/answer': (_, response, query) => sendEvents(response, answerEvents().slice(Number(query.get('from')))),
    '/accented': (_, response, query) => sendEvents(response, [`id: ${query.get('id')}\ndata: 1\n\n`]),
    '/file': file(pattern(FILE_SIZE), 'application/octet-stream'),
    '/lines': file(Buffer.from(LINES), 'application/x-ndjson'),
  });
  return { routes: proxyRoutes(upstream.origin), close: upstream.close };
}
