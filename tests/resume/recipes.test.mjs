// The recipes of docs/resume.md as printed, with the real clients, through the proxy that cuts.
// Redis, the model and OpenAI's server are stand-ins.
// Needs: chromium
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createOpenAI } from '@ai-sdk/openai';
import { createResumableStreamContext } from 'resumable-stream/generic';
import { examplesIn } from '../../scripts/test/doc-examples.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { runInBrowser } from '../support/page.mjs';
import { proxyRoutes } from '../support/proxy.mjs';
import { readBody, startServer } from '../support/server.mjs';

/** Writes the recipe that exports `name` beside the packed package, and gives its path. */
function recipe(name) {
  const path = join(consumer, `recipe-${name}.mjs`);
  writeFileSync(
    path,
    examplesIn('docs/resume.md').find((code) => new RegExp(`^export .*${name}`, 'm').test(code)),
  );
  return path;
}
const importRecipe = async (name) => (await import(pathToFileURL(recipe(name))))[name];

const WORDS = Array.from({ length: 40 }, (_, index) => `${['rill', 'é', '小川'][index % 3]}${index} `);
const EVENTS = { 'content-type': 'text/event-stream' };

function redisStandIn() {
  const [values, channels] = [new Map(), new Map()];
  return {
    get: async (key) => values.get(key) ?? null,
    set: async (key, value) => void values.set(key, value),
    publish: async (channel, message) => void channels.get(channel)?.(message),
    subscribe: async (channel, listener) => void channels.set(channel, listener),
    unsubscribe: async (channel) => void channels.delete(channel),
  };
}

/** The model holds its second half back until `rest` resolves. */
const model = { calls: 0, rest: undefined };
async function complete(_, response) {
  model.calls++;
  response.writeHead(200, EVENTS);
  for (const [index, content] of WORDS.entries()) {
    if (index === WORDS.length / 2) await model.rest;
    const choices = [{ index: 0, delta: { content }, finish_reason: index === WORDS.length - 1 ? 'stop' : null }];
    response.write(`data: ${JSON.stringify({ id: 'c', created: 1, model: 'm', choices })}\n\n`);
  }
  response.end('data: [DONE]\n\n');
}

const chat = { routes: undefined, onResume: undefined };
async function serveChat(request, response, _, url) {
  const body = request.method === 'POST' ? await readBody(request) : undefined;
  const reply = await chat.routes[request.method](new Request(url, { method: request.method, body }));
  if (request.method === 'GET') chat.onResume();
  response.writeHead(reply.status, Object.fromEntries(reply.headers));
  await pipeline(Readable.fromWeb(reply.body), response).catch(() => undefined);
}

const RESPONSE_EVENTS = [
  { type: 'response.created', response: { id: 'resp_1', status: 'queued' } },
  ...WORDS.map((delta) => ({ type: 'response.output_text.delta', delta })),
  { type: 'response.completed', response: { id: 'resp_1', status: 'completed' } },
].map((event, sequence_number) => `event: ${event.type}\ndata: ${JSON.stringify({ ...event, sequence_number })}\n\n`);

function serveResponse(request, response, query) {
  if (request.headers.authorization !== 'Bearer key') return response.writeHead(401).end();
  response.writeHead(200, EVENTS).end(RESPONSE_EVENTS.slice(Number(query.get('starting_after') ?? -1) + 1).join(''));
}

const upstream = await startServer({
  '/model/*': complete,
  '/api/chat': serveChat,
  '/v1/responses': serveResponse,
  '/v1/responses/resp_1': serveResponse,
});
const routes = proxyRoutes(upstream.origin);
const proxy = await startServer(routes);
after(() => [upstream, proxy].forEach((server) => server.close()));

const askProxy = async (route, plan) => (await fetch(`${proxy.origin}/${route}/${plan}`)).json();

for (const [when, isLive] of [
  ['while its answer goes on', true],
  ['after its answer has ended', false],
]) {
  test(`useChat in Chromium comes back to resumable-stream ${when}`, async () => {
    const redis = redisStandIn();
    const streams = createResumableStreamContext({ waitUntil: null, publisher: redis, subscriber: redis });
    const provider = createOpenAI({ baseURL: `${upstream.origin}/model`, apiKey: 'none' });
    chat.routes = (await importRecipe('chatRoutes'))({ model: provider.chat('m'), streams, redis });
    Object.assign(model, { calls: 0, rest: new Promise((resolve) => (chat.onResume = resolve)) });
    if (!isLive) chat.onResume();

    const plan = `chat-${isLive}~3~3~900~close`;
    const page = `
      import { createElement, useEffect } from 'react';
      import { createRoot } from 'react-dom/client';
      import { useResumableChat } from ${JSON.stringify(recipe('useResumableChat'))};
      async function main() {
        let onEnd;
        const ended = new Promise((resolve) => (onEnd = resolve));
        const chat = await new Promise((resolve) => {
          function Chat() {
            const chat = useResumableChat('/proxy/${plan}/api/chat');
            useEffect(() => {
              if (chat.messages.length > 0 && /ready|error/.test(chat.status)) onEnd(chat.status);
            });
            resolve(chat);
            const parts = chat.messages.slice(1).flatMap((message) => message.parts);
            return parts.map((part) => part.text ?? '').join('');
          }
          createRoot(document.documentElement.appendChild(document.createElement('main'))).render(createElement(Chat));
        });
        const sending = chat.sendMessage({ text: 'Hi' });
        const status = await sending.then(() => ended);
        return [document.querySelector('main').textContent, status];
      }`;
    // A close, unlike a reset, comes after all that was sent, so the first reply's headers always arrive.
    await askProxy('proxy-arm', plan);
    const shown = await runInBrowser('chromium', page, { routes });
    assert.deepEqual(shown, [WORDS.join(''), 'ready']);
    const { requests, met } = await askProxy('proxy-log', plan);
    assert.deepEqual([requests.map(({ method }) => method), met, model.calls], [['POST', 'GET', 'GET', 'GET'], 3, 1]);
  });
}

test("OpenAI's client gets each word of a background response once", async () => {
  const plan = 'openai~5~3~1500~close';
  const words = [];
  const given = { baseURL: `${proxy.origin}/proxy/${plan}/v1`, token: 'key', model: 'm', input: 'Hi' };
  await askProxy('proxy-arm', plan);
  await (
    await importRecipe('askInBackground')
  )(given, (word) => words.push(word));
  assert.deepEqual(words, WORDS);
  const { requests, met } = await askProxy('proxy-log', plan);
  assert.deepEqual([requests.map(({ method }) => method), met], [['POST', 'GET', 'GET', 'GET'], 3]);
  assert.match(requests[3].path, /^\/v1\/responses\/resp_1\?stream=true&starting_after=\d+$/);
});
