// What the tests of rill-fetch/resume in Node share: a server that plays one scripted reply for each request.
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { importPacked } from './packed.mjs';
import { readBody, startServer } from './server.mjs';

export const { createResumableFetch } = await importPacked('rill-fetch/resume');

const routes = {};
export const server = await startServer(routes);
after(server.close);

export const EVENTS = { 'content-type': 'text/event-stream' };

/**
 * A reply is `{ status, headers, body, ending }`, or a function that answers by itself. `ending` is `'cut'`, `'hang'`,
 * or by default a clean end. The last reply serves every further request.
 */
export function serveReplies(...replies) {
  const path = `/replies-${Object.keys(routes).length}`;
  const served = { url: server.origin + path, elsewhere: server.otherOrigin + path, requests: [], open: 0 };
  routes[path] = async (request, response) => {
    const { method, headers } = request;
    served.requests.push({ method, headers, body: String(await readBody(request)) });
    served.open++;
    response.on('close', () => served.open--);
    const reply = replies[Math.min(served.requests.length, replies.length) - 1];
    if (typeof reply === 'function') return reply(request, response);
    response.writeHead(reply.status ?? 200, reply.headers ?? EVENTS).flushHeaders();
    for (const piece of [reply.body ?? ''].flat()) await new Promise((resolve) => response.write(piece, resolve));
    if (reply.ending === 'cut') response.socket?.end();
    else if (reply.ending !== 'hang') response.end();
  };
  return served;
}

export const cut = (body, more) => ({ body, ending: 'cut', ...more });
export const hang = (body, more) => ({ body, ending: 'hang', ...more });
export const hangUp = (request) => request.socket.destroy();

export const resumable = (options) => createResumableFetch({ retryDelay: 1, ...options });

/** Reads a body to its end or its failure, and gives `{ text, error }`. */
export async function outcomeOf(pending) {
  const chunks = [];
  const text = () => Buffer.concat(chunks).toString();
  try {
    for await (const chunk of (await pending).body) chunks.push(chunk);
    return { text: text() };
  } catch (error) {
    return { text: text(), error };
  }
}

export async function until(condition) {
  while (!condition()) await sleep(5);
}

/** A stand-in for React Native's `AppState`. */
export function appStateStandIn(currentState = 'active') {
  const listeners = new Set();
  return {
    listeners,
    currentState,
    addEventListener(_, listener) {
      listeners.add(listener);
      return { remove: () => listeners.delete(listener) };
    },
    change(state) {
      this.currentState = state;
      listeners.forEach((listener) => listener(state));
    },
  };
}
