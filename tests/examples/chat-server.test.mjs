// examples/chat-server with its store in memory. The model is behind OPENAI_BASE_URL, on a stand-in for OpenAI.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch, root } from '../../scripts/system.mjs';
import {
  ANSWER,
  chatClient,
  deferred,
  exampleFolder,
  importExample,
  readAll,
  readHalf,
  reading,
  startModel,
} from '../support/chat-server.mjs';
import { startProcess } from '../support/processes.mjs';
import { chatServerCases } from './chat-server-cases.mjs';

const { planAccess } = await importExample('access');
const { createChatHandler } = await importExample('chat');
const { optionsFromEnv } = await importExample('config');
const { memoryStore } = await importExample('memory-store');
const { resumable } = await importExample('resumable');
const { scriptedAnswer, scriptedModel } = await importExample('scripted-model');
const { serve } = await importExample('serve');

const model = await startModel();
const servers = [model];
after(() => Promise.all(servers.map((server) => server.close())));

async function listen(handler, options) {
  const server = await serve(handler, { port: 0, ...options });
  servers.push(server);
  return server.url;
}

const fromEnv = await optionsFromEnv({ OPENAI_BASE_URL: model.baseURL, OPENAI_API_KEY: 'key', OPENAI_MODEL: 'tiny' });
const userOf = (request) => request.headers.get('x-user') ?? undefined;
const startChat = (options) => listen(createChatHandler({ ...fromEnv, userOf, ...options }));
const url = await startChat({ heartbeatMs: 50 });

describe('the routes', () => {
  chatServerCases({ model, first: url, second: url });

  test('the model gets the key and the name from the environment', async () => {
    const question = model.ask();
    question.finish();
    await readAll(chatClient(url).send(question));
    const [{ headers, body }] = question.calls;
    assert.deepEqual([headers.authorization, body.model], ['Bearer key', 'tiny']);
  });

  test('a key alone leaves the model scripted', async () => {
    assert.deepEqual(await optionsFromEnv({ OPENAI_API_KEY: 'key' }), {});
    const client = chatClient(await startChat({ model: scriptedModel({ delayMs: 0 }) }));
    assert.equal((await readAll(client.send({ text: 'Hi' }))).text, scriptedAnswer('Hi'));
  });

  test('a setting that is not a URL is refused by its name', async () => {
    for (const name of ['OPENAI_BASE_URL', 'REDIS_URL']) {
      await assert.rejects(optionsFromEnv({ [name]: 'localhost:1234' }), { message: new RegExp(`^${name} must be`) });
    }
  });

  test('each request without a key gets an answer of its own', async () => {
    const question = model.ask();
    question.finish();
    await readAll(chatClient(url).send(question, { key: '' }));
    await readAll(chatClient(url).send(question, { key: '' }));
    assert.equal(question.calls.length, 2);
  });

  test('an answer over the size limit aborts the model and ends with an error', async () => {
    const question = model.ask();
    const answer = await readAll(chatClient(await startChat({ maxBytes: 500 })).send(question));
    await question.aborted;
    assert.deepEqual(answer.events.at(-1), { type: 'error', errorText: 'The answer was too long.' });
    assert.ok(answer.withoutHeartbeats.indexOf('data: {"type":"error"') <= 500);
  });

  test('a failed save is logged and tried again, and the answer still arrives', async (t) => {
    const logged = t.mock.method(console, 'error', () => {});
    const store = memoryStore();
    let failures = 2;
    async function set(key, value, ...rest) {
      if (value.includes('[DONE]') && failures-- > 0) throw new Error('The disk is full');
      return store.set(key, value, ...rest);
    }
    const client = chatClient(await startChat({ store: { ...store, set }, heartbeatMs: 20 }));
    const question = model.ask();
    const answer = await readHalf(client.send(question));
    question.finish();
    assert.equal((await answer.toEnd()).text, ANSWER);
    assert.equal((await readAll(client.send(question))).text, ANSWER);
    assert.deepEqual([logged.mock.callCount(), question.calls.length], [2, 1]);
  });

  const BAD_REQUESTS = [
    ['a body that is not JSON', 400, '/api/chat', { method: 'POST', body: '{' }],
    ['a body of null', 400, '/api/chat', { method: 'POST', body: 'null' }],
    ['a message of another shape', 400, '/api/chat', { method: 'POST', body: '{"id":"a","messages":[1]}' }],
    ['a body over the limit', 413, '/api/chat', { method: 'POST', body: ' '.repeat(4_000_001) }],
    ['a badly encoded id', 400, '/api/chat/%E0/stream'],
    ['another method', 405, '/api/chat'],
    ['another path', 404, '/api/other'],
    ['a request with no user', 401, '/api/chat/a/stream', { headers: {} }],
  ];
  for (const [name, status, path, init] of BAD_REQUESTS) {
    test(`${name} gets ${status}`, async () => {
      assert.equal((await fetch(url + path, { headers: { 'x-user': 'ada' }, ...init })).status, status);
    });
  }
});

describe('resumable.ts around other handlers', () => {
  const post = () => new Request('http://localhost/', { method: 'POST', body: 'question' });
  const wrap = (handler, options) =>
    resumable(handler, { store: memoryStore(), ending: (reason) => `[${reason}]`, heartbeatMs: 10, ...options });

  /** A response whose body the test writes. */
  function writable(type) {
    const { readable, writable } = new TransformStream();
    const response = new Response(readable, { status: 201, headers: { 'content-type': type, 'x-mine': '1' } });
    return { response, writer: writable.getWriter() };
  }

  test('other text keeps its status, headers and bytes, and gets no heartbeat', async () => {
    const { response, writer } = writable('application/x-ndjson');
    const answers = wrap(async () => response);
    const first = await answers.respond('id', post());
    const bytes = Buffer.from('\ufeff"小川"\n"no newline"');
    for (const byte of bytes) await writer.write(Uint8Array.of(byte));
    await sleep(30);
    await writer.close();
    for (const each of [first, await answers.respond('id', post())]) {
      assert.deepEqual([each.status, each.headers.get('x-mine')], [201, '1']);
      assert.deepEqual(Buffer.from(await each.arrayBuffer()), bytes);
    }
  });

  test('neither a heartbeat nor the ending lands inside an event', async () => {
    const { response, writer } = writable('text/event-stream');
    const answers = wrap(async () => response);
    const { body } = await answers.respond('id', post());
    const answer = await reading(new Response(body));
    await writer.write(Buffer.from('data: 1\r\n\r\ndata: 2\r\ndata'));
    await answer.until(({ raw }) => raw.endsWith('data: 1\r\n\r\n: heartbeat\n\n'));
    await answers.stop('id');
    assert.equal((await answer.toEnd()).withoutHeartbeats, 'data: 1\r\n\r\n[stopped]');
  });

  test('a refusal or an exception is not kept, so a retry runs the handler again', async () => {
    const outcomes = [
      async () => new Response('busy', { status: 429 }),
      () => Promise.reject(new Error('broken')),
      async () => new Response('answer'),
    ];
    const answers = wrap(() => outcomes.shift()());
    assert.equal((await answers.respond('id', post())).status, 429);
    await assert.rejects(answers.respond('id', post()), /broken/);
    assert.equal(await (await answers.respond('id', post())).text(), 'answer');
  });

  test('an answer that never ends is aborted, and later expires', async () => {
    let signal;
    async function handler(request) {
      signal = request.signal;
      return writable('text/plain').response;
    }
    const answers = wrap(handler, { ttlMs: 100 });
    assert.equal(await (await answers.respond('id', post())).text(), '[too long]');
    assert.ok(signal.aborted);
    await sleep(110);
    assert.equal(await answers.replay('id'), undefined);
  });
});

describe('serving on Node', () => {
  const hello = () => new Response('hello');

  test('it listens on loopback unless asked, and on the LAN always with a random token', () => {
    const addressOf = (address, internal = false) => [{ family: 'IPv4', address, internal }];
    const interfaces = () => ({
      lo: addressOf('127.0.0.1', true),
      docker0: addressOf('172.17.0.1'),
      en0: addressOf('192.168.1.5'),
    });
    assert.deepEqual(planAccess({}, interfaces), { listenOn: '127.0.0.1', host: '127.0.0.1', token: undefined });
    const [plan, next] = [planAccess({ lan: true }, interfaces), planAccess({ lan: true, token: '' }, interfaces)];
    assert.deepEqual([plan.listenOn, plan.host], ['0.0.0.0', '192.168.1.5']);
    for (const { token } of [plan, next]) assert.match(token, /^[\w-]{32}$/);
    assert.notEqual(plan.token, next.token);
    assert.throws(() => planAccess({ lan: true }, () => ({})), /no IPv4 address/);
  });

  test('a token is required of everything but a preflight', async () => {
    const url = await listen(hello, { token: 'secret' });
    const statusWith = async (headers) => (await fetch(url, { headers })).status;
    assert.equal(await statusWith({}), 401);
    assert.equal(await statusWith({ authorization: 'Bearer secre' }), 401);
    assert.equal(await statusWith({ authorization: 'Bearer secret' }), 200);
    assert.equal((await fetch(`${url}?access_token=other`)).status, 401);
    assert.equal((await fetch(`${url}?access_token=secret`)).status, 200);
    const headers = {
      origin: 'http://app.test',
      'access-control-request-method': 'DELETE',
      'access-control-request-headers': 'authorization',
    };
    const preflight = await fetch(url, { method: 'OPTIONS', headers });
    assert.deepEqual([preflight.status, await preflight.text()], [204, '']);
    assert.equal(preflight.headers.get('access-control-allow-headers'), 'authorization');
  });

  test('without a token, only pages on localhost are served', async () => {
    const url = await listen(hello);
    const statusWith = (headers) =>
      new Promise((resolve) => get(url, { headers }, (response) => resolve(response.resume().statusCode)));
    assert.equal(await statusWith({ origin: 'http://localhost:8081' }), 200);
    assert.equal(await statusWith({ origin: 'http://localhost.test' }), 403);
    assert.equal(await statusWith({ host: 'site.test' }), 403);
  });

  test('a body that fails is a cut, after all that came before it', async () => {
    const received = deferred();
    const body = new ReadableStream({
      start: (output) => output.enqueue(Buffer.from('half')),
      pull: (output) => received.promise.then(() => output.error(new Error('cut'))),
    });
    const answer = await reading(fetch(await listen(() => new Response(body))));
    await answer.until(({ raw }) => raw === 'half');
    received.resolve();
    await assert.rejects(answer.toEnd(), TypeError);
  });

  test('a client that leaves aborts the signal and cancels the body', async () => {
    const cancelled = deferred();
    const handler = ({ signal }) => new Response(new ReadableStream({ cancel: () => cancelled.resolve(signal) }));
    await (await fetch(await listen(handler))).body.cancel();
    assert.ok((await cancelled.promise).aborted);
  });
});

describe('the example as a package', () => {
  test('its start command serves the scripted model with no set-up', async (t) => {
    const args = ['--import', 'tsx', 'main.ts', '--port', '0'];
    const ready = /Listening on (http:\/\/127\.0\.0\.1:\d+)/;
    const server = await startProcess(process.execPath, args, { cwd: exampleFolder, env: {}, ready });
    t.after(server.kill);
    const answer = await reading(chatClient(server.match[1]).send({ text: 'Hi' }));
    await answer.until(({ text }) => text.startsWith('You said: “Hi”'));
    await answer.cancel();
  });

  test('it passes a strict type check', () =>
    launch(process.execPath, ['node_modules/typescript/bin/tsc', '-p', exampleFolder], { stdio: ['ignore', 2, 2] }));

  test('its package.json names the versions that are tested here', () => {
    const [own, tested] = [exampleFolder, root].map((folder) => JSON.parse(readFileSync(join(folder, 'package.json'))));
    for (const [name, version] of Object.entries({ ...own.dependencies, ...own.devDependencies })) {
      assert.equal(version, tested.devDependencies[name], name);
    }
  });
});
