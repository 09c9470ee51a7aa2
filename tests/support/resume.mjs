// What the tests of rill-fetch/resume in Node share: a server that plays one scripted response for each request.
import assert from 'node:assert/strict';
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
 * A response is `{ status, headers, body, ending }`, or a function that answers by itself. `ending` is `'cut'`,
 * `'hang'`, or by default a clean end. The last one serves every further request.
 */
export function serveResponses(...responses) {
  const path = `/responses-${Object.keys(routes).length}`;
  const served = { url: server.origin + path, elsewhere: server.otherOrigin + path, requests: [], open: 0 };
  routes[path] = async (request, response) => {
    const { method, headers } = request;
    served.requests.push({ method, headers, body: String(await readBody(request)) });
    served.open++;
    response.on('close', () => served.open--);
    const planned = responses[Math.min(served.requests.length, responses.length) - 1];
    if (typeof planned === 'function') return planned(request, response);
    response.writeHead(planned.status ?? 200, planned.headers ?? EVENTS).flushHeaders();
    for (const chunk of [planned.body ?? ''].flat()) await new Promise((resolve) => response.write(chunk, resolve));
    if (planned.ending === 'cut') response.socket?.end();
    else if (planned.ending !== 'hang') response.end();
  };
  return served;
}

export const cut = (body, more) => ({ body, ending: 'cut', ...more });
export const hang = (body, more) => ({ body, ending: 'hang', ...more });
export const hangUp = (request) => request.socket.destroy();

export const resumable = (options) => createResumableFetch({ retries: 5, retryDelay: 1, ...options });

export const event = (id) => `id: ${id}\ndata: ${id}\n\n`;
export const events = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => event(first + at)).join('');
export const DONE = 'data: [DONE]\n\n';
export const isLast = ({ data }) => data === '[DONE]';

/** Asserts that the scripted responses deliver `text`, and returns the requests that the server got. */
export async function gives(text, responses, options, init) {
  const served = serveResponses(...responses);
  assert.deepEqual(await outcomeOf(resumable(options)(served.url, init)), { text });
  return served.requests;
}

/** Asserts that they deliver `text`, and then fail with a `TypeError` that matches `message`. */
export async function fails(text, message, responses, options, init) {
  const served = serveResponses(...responses);
  const { error, ...rest } = await outcomeOf(resumable(options)(served.url, init));
  assert.deepEqual([rest.text, error?.name], [text, 'TypeError']);
  assert.match(error.message, message);
  return { error, requests: served.requests };
}

/** The value of one header in each request. */
export const sent = (requests, name) => requests.map(({ headers }) => headers[name]);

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
