// The recipes of docs/recipes.md that resume a stream, as printed, with the real useChat and openai.
// The chat's server is examples/chat-server. OpenAI's server, AppState and NetInfo are stand-ins.
// Needs: chromium
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { root } from '../../scripts/system.mjs';
import { chromiumFlags, findBrowser } from '../../scripts/test/browsers.mjs';
import { readRecipes } from '../../scripts/test/doc-examples.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { ANSWER, FIRST_HALF, importExample, startModel, WORDS } from '../support/chat-server.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { serve } from '../support/page.mjs';
import { proxyRoutes } from '../support/proxy.mjs';
import { relayTo } from '../support/relay.mjs';
import { readBody, startServer } from '../support/server.mjs';

/** Writes a recipe beside the packed package, and returns its path. */
function writeRecipe(name) {
  const path = join(consumer, `recipe-${name}.mjs`);
  writeFileSync(path, readRecipes().find((recipe) => recipe.name === name).js);
  return path;
}

let browser;
before(async () => {
  browser = await chromium.launch({ executablePath: findBrowser('chromium'), args: chromiumFlags });
});
after(() => browser.close());

/** Opens a page that runs `script`. The test fails if the page has an uncaught error. */
async function openPage(t, script, routes) {
  const server = await startServer({
    '/': serve('text/html; charset=utf-8', '<!doctype html><main></main><script src="/main.js"></script>'),
    '/main.js': serve('text/javascript; charset=utf-8', script),
    ...routes,
  });
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  t.after(async () => {
    await page.close();
    server.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(server.origin);
  return page;
}

describe("the chat's recipe, in Chromium", async () => {
  const { createChatHandler } = await importExample('chat');
  const { optionsFromEnv } = await importExample('config');
  const example = await importExample('serve');
  const model = await startModel();
  const handler = createChatHandler(await optionsFromEnv({ OPENAI_BASE_URL: model.baseURL }));
  const server = await example.serve(handler, { port: 0, token: 'secret' });
  after(() => Promise.all([model.close(), server.close()]));

  const app = join(root, 'tests/resume/recipes-chat-page.js');
  const device = join(root, 'tests/resume/recipes-device.js');
  const script = await bundleForBrowser(`import ${JSON.stringify(app)};`, {
    alias: {
      recipe: writeRecipe('useResumableChat'),
      'react-native': device,
      '@react-native-community/netinfo': device,
    },
  });

  /** Opens a new chat, behind a relay of its own. */
  async function openChat(t, code = script) {
    const relay = relayTo(server.url);
    const page = await openPage(t, code, { '/api/*': relay.handle });
    // As it mounts, the chat asks for an answer to resume. There is none.
    await page.waitForFunction(() => performance.getEntriesByType('resource').some(({ name }) => /stream$/.test(name)));
    const question = model.ask();
    const shows = (text, status, isReconnecting = false) =>
      page.waitForFunction(
        (expected) => globalThis.document.querySelector('main').textContent === expected,
        JSON.stringify({ messages: [question.text, text], status, isReconnecting }),
      );
    return {
      relay,
      page,
      question,
      shows,
      send: () => page.evaluate((text) => void globalThis.chat.sendMessage({ text }), question.text),
      async finishes() {
        question.finish();
        await shows(ANSWER, 'ready');
        assert.equal(question.calls.length, 1);
      },
    };
  }

  async function openHalfAnswered(t, code) {
    const chat = await openChat(t, code);
    await chat.send();
    await chat.shows(FIRST_HALF, 'streaming');
    return chat;
  }
  const setNetwork = (page, type) => page.evaluate((type) => globalThis.device.setNetwork(type), type);

  test('an answer survives a cut, and shows that it is reconnecting while the device is offline', async (t) => {
    const { page, relay, shows, finishes } = await openHalfAnswered(t);
    await setNetwork(page, 'none');
    relay.cut();
    await shows(FIRST_HALF, 'streaming', true);
    await setNetwork(page, 'wifi');
    await shows(FIRST_HALF, 'streaming');
    await finishes();
  });

  test('an answer survives a cut before its headers', async (t) => {
    const { relay, send, finishes } = await openChat(t);
    // Chromium itself repeats a request that fails on a reused connection.
    for (let lost = 0; lost < 3; lost++) relay.loseNextResponse();
    await send();
    await finishes();
  });

  for (const [name, change] of [
    ['the network changes', (page) => setNetwork(page, 'cellular')],
    ['the app returns', (page) => page.evaluate(() => ['background', 'active'].forEach(globalThis.device.setAppState))],
  ]) {
    test(`a silent connection is replaced when ${name}`, async (t) => {
      // Without the recipe's stallTimeout, only the change can end the silence.
      const withoutTimeout = script.replace('stallTimeout: 3e4,', '');
      assert.notEqual(withoutTimeout, script);
      const { page, relay, finishes } = await openHalfAnswered(t, withoutTimeout);
      relay.stall();
      await change(page);
      await finishes();
    });
  }

  test('after a reload the answer continues in the same message', async (t) => {
    const { page, relay, shows, finishes } = await openHalfAnswered(t);
    await page.reload();
    await shows(FIRST_HALF, 'streaming');
    relay.cut();
    await finishes();
  });

  for (const isReloaded of [false, true]) {
    test(`Stop aborts the model${isReloaded ? ', after a reload too' : ''}`, async (t) => {
      const { page, question, shows } = await openHalfAnswered(t);
      if (isReloaded) await page.reload();
      await shows(FIRST_HALF, 'streaming');
      await page.evaluate(() => globalThis.chat.stop());
      await question.aborted;
      await shows(FIRST_HALF, 'ready');
    });
  }

  test('a Stop while the device is offline clears the label, and reaches the model later', async (t) => {
    const { page, relay, question, shows } = await openHalfAnswered(t);
    await page.context().setOffline(true);
    await setNetwork(page, 'none');
    relay.cut();
    await shows(FIRST_HALF, 'streaming', true);
    await page.evaluate(() => void globalThis.chat.stop());
    await shows(FIRST_HALF, 'ready');
    await page.context().setOffline(false);
    await setNetwork(page, 'wifi');
    await question.aborted;
  });
});

describe("OpenAI's recipe", async () => {
  const eventsOf = (id) =>
    [
      { type: 'response.created', response: { id, status: 'queued' } },
      ...WORDS.map((delta) => ({ type: 'response.output_text.delta', delta })),
      { type: 'response.completed', response: { id, status: 'completed' } },
    ].map(
      (event, sequence_number) => `event: ${event.type}\ndata: ${JSON.stringify({ ...event, sequence_number })}\n\n`,
    );

  const EVENTS = { 'content-type': 'text/event-stream' };
  const json = (response, status, value) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));

  /** A response's id is its input. The one called `old` can no longer be streamed, and ends at the second poll. */
  let polls = 0;
  async function serveOpenAI(request, response, query, { pathname }) {
    if (request.headers.authorization !== 'Bearer key') return json(response, 401, {});
    if (pathname === '/v1/chat/completions') {
      return response.writeHead(200, EVENTS).end('data: {"choices":[{"delta":{"content":"Hi"}}]}\n\ndata: [DONE]\n\n');
    }
    if (pathname === '/v1/responses') {
      return response.writeHead(200, EVENTS).end(eventsOf(JSON.parse(await readBody(request)).input).join(''));
    }
    const id = /^\/v1\/responses\/(\w+)$/.exec(pathname)?.[1];
    if (!id) return json(response, 404, {});
    if (!query.has('stream')) {
      const output = [{ type: 'message', content: [{ type: 'output_text', text: ANSWER }] }];
      return json(response, 200, { id, object: 'response', status: ++polls < 2 ? 'in_progress' : 'completed', output });
    }
    if (id === 'old') return json(response, 400, { error: { message: 'This response can no longer be streamed' } });
    const rest = eventsOf(id).slice(Number(query.get('starting_after') ?? -1) + 1);
    return response.writeHead(200, EVENTS).end(rest.join(''));
  }

  const upstream = await startServer({ '/v1/*': serveOpenAI });
  const routes = proxyRoutes(upstream.origin);
  const proxy = await startServer(routes);
  after(() => [upstream, proxy].forEach((server) => server.close()));

  const path = writeRecipe('createOpenAIClient');
  const { askInBackground, createOpenAIClient } = await import(pathToFileURL(path));
  const askProxy = async (route, plan) => (await fetch(`${proxy.origin}/${route}/${plan}`)).json();

  /** The proxy cuts the first `cuts` responses. A close, unlike a reset, lets the first headers always arrive. */
  async function throughCuts(name, cuts) {
    const plan = `${name}~5~${cuts}~1500~close`;
    await askProxy('proxy-arm', plan);
    const requests = async () => (await askProxy('proxy-log', plan)).requests.map((each) => each.method + each.path);
    return { requests, openai: createOpenAIClient(`${proxy.origin}/proxy/${plan}/v1`, 'key') };
  }

  test('each word of a new response arrives once, through three cuts', async () => {
    const { openai, requests } = await throughCuts('create', 3);
    const words = [];
    await askInBackground(openai, 'm', 'new', (word) => words.push(word));
    assert.deepEqual(words, WORDS);
    const [first, ...later] = await requests();
    assert.deepEqual([first, later.length], ['POST/v1/responses', 3]);
    for (const request of later) assert.match(request, /^GET\/v1\/responses\/new\?stream=true&starting_after=\d+$/);
  });

  for (const after of [undefined, 3]) {
    test(`a retrieved stream resumes at its own URL, with starting_after ${after}`, async () => {
      const { openai, requests } = await throughCuts(`retrieve-${after}`, 3);
      const options = { stream: true, starting_after: after, include_obfuscation: false };
      const words = [];
      for await (const { delta } of await openai.responses.retrieve('new', options)) if (delta) words.push(delta);
      assert.deepEqual(words, WORDS.slice(after));
      const last = (await requests())[3];
      assert.match(last, /^GET\/v1\/responses\/new\?include_obfuscation=false&stream=true&starting_after=\d+$/);
    });
  }

  test('a response that is too old to stream is polled to its end', async () => {
    const { openai } = await throughCuts('old', 1);
    const parts = [];
    await askInBackground(openai, 'm', 'old', (part) => parts.push(part));
    assert.deepEqual([parts.join(''), parts[0], polls], [ANSWER, WORDS[0], 2]);
  });

  test('chat.completions streams through the same client', async () => {
    const { openai } = await throughCuts('completions', 0);
    const stream = await openai.chat.completions.create({ model: 'm', messages: [], stream: true });
    const words = [];
    for await (const { choices } of stream) words.push(choices[0].delta.content);
    assert.deepEqual(words, ['Hi']);
  });

  test('it runs in Chromium', async (t) => {
    const plan = 'chromium~5~3~1500~close';
    const script = await bundleForBrowser(`export * from ${JSON.stringify(path)};`, { globalName: 'recipe' });
    const page = await openPage(t, script, routes);
    const words = await page.evaluate(async (plan) => {
      const { recipe, location } = globalThis;
      const openai = recipe.createOpenAIClient(`${location.origin}/proxy/${plan}/v1`, 'key');
      const words = [];
      // Chromium discards unread chunks at a cut, so the first cut waits until the response's id has been read.
      await recipe.askInBackground(openai, 'm', 'new', (word) => words.push(word) === 1 && fetch(`/proxy-arm/${plan}`));
      return words;
    }, plan);
    assert.deepEqual([words, (await askProxy('proxy-log', plan)).met], [WORDS, 3]);
  });
});
