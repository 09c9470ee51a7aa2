// examples/chat-server in two processes, with the real resumable-stream and a real Redis. The model is a stand-in.
// Needs: redis
// Only with --all: it needs Redis.
import assert from 'node:assert/strict';
import { tmpdir } from 'node:os';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createClient } from '@redis/client';
import { ANSWER, chatClient, importExample, readAll, readHalf, startModel } from '../support/chat-server.mjs';
import { freePort, startProcess } from '../support/processes.mjs';
import { chatServerCases } from './chat-server-cases.mjs';

const model = await startModel();
const processes = [];
after(() => Promise.all([model.close(), ...processes.map((each) => each.kill())]));

async function start(...args) {
  const started = await startProcess(...args);
  processes.push(started);
  return started;
}

const port = await freePort();
const REDIS_URL = `redis://127.0.0.1:${port}`;
const startRedis = () =>
  start('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], { cwd: tmpdir(), ready: /Ready to/ });

async function startChat() {
  const script = fileURLToPath(new URL('chat-server-process.mjs', import.meta.url));
  const env = { REDIS_URL, OPENAI_BASE_URL: model.baseURL };
  const chat = await start(process.execPath, [script], { env, ready: /Listening on (.*)/ });
  return Object.assign(chat, { url: chat.match[1] });
}

async function command(...args) {
  const client = await createClient({ url: REDIS_URL }).connect();
  return client.sendCommand(args).finally(() => client.destroy());
}

const redis = await startRedis();
const [first, second] = await Promise.all([startChat(), startChat()]);
const here = chatClient(first.url);
const there = chatClient(second.url);

chatServerCases({ model, first: first.url, second: second.url });

test('every key in Redis expires', async () => {
  const question = model.ask();
  question.finish();
  await readAll(here.send(question));
  const keys = await command('KEYS', '*');
  assert.ok(keys.some((key) => key.startsWith('resumable-stream:')));
  for (const key of keys) assert.ok((await command('TTL', key)) > 0, key);
});

test('a save that Redis refuses ends no process, and is made later', async () => {
  const question = model.ask();
  const answer = await readHalf(here.send(question));
  await command('CONFIG', 'SET', 'maxmemory', '1');
  question.finish();
  assert.equal((await answer.toEnd()).text, ANSWER);
  while (!first.output.includes('OOM')) await sleep(10);
  await command('CONFIG', 'SET', 'maxmemory', '0');
  assert.deepEqual([(await readAll(there.send(question))).text, question.calls.length], [ANSWER, 1]);
});

test('a replay fails, and has no gap, if Redis drops one of its messages', async (t) => {
  const logged = t.mock.method(console, 'error', () => {});
  const { redisStore } = await importExample('redis-store');
  const store = await redisStore(REDIS_URL);
  t.after(store.close);
  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const own = (await store.share('gap', readable)).getReader();
  const replay = (await store.follow('gap')).getReader();
  await writer.write('one');
  assert.deepEqual([(await own.read()).value, (await replay.read()).value], ['one', 'one']);
  await command('ACL', 'SETUSER', 'default', '-publish');
  await writer.write('two');
  while (logged.mock.callCount() === 0) await sleep(10);
  await command('ACL', 'SETUSER', 'default', '+publish');
  await writer.write('three');
  await assert.rejects(replay.read(), /lost a part/);
});

test("when an answer's process dies, its replay fails and a repeat gets 410", async () => {
  const doomed = await startChat();
  const question = model.ask();
  await (await readHalf(chatClient(doomed.url).send(question))).cancel();
  const replay = await readHalf(there.send(question));
  await doomed.kill();
  const repeat = there.send(question);
  await assert.rejects(replay.toEnd(), TypeError);
  assert.deepEqual([(await repeat).status, question.calls.length], [410, 1]);
});

test('while Redis is down, a running answer finishes and new ones get 503', async () => {
  const [running, next] = [model.ask(), model.ask()];
  const answer = await readHalf(here.send(running));
  await redis.kill();
  running.finish();
  assert.equal((await answer.toEnd()).text, ANSWER);
  assert.equal((await there.send(next)).status, 503);

  await startRedis();
  next.finish();
  let response = await there.send(next);
  while (response.status === 503) response = await sleep(50).then(() => there.send(next));
  assert.deepEqual([(await readAll(response)).text, next.calls.length], [ANSWER, 1]);
  assert.deepEqual([first.child.exitCode, second.child.exitCode], [null, null]);
});
