// What the tests of examples/chat-server share: its modules, a stand-in for OpenAI's server, and a plain client.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { register } from 'tsx/esm/api';
import { root } from '../../scripts/system.mjs';
import { readBody, startServer } from './server.mjs';

export const exampleFolder = join(root, 'examples/chat-server');

register();
export const importExample = (name) => import(pathToFileURL(join(exampleFolder, `${name}.ts`)));

export const WORDS = Array.from({ length: 40 }, (_, index) => `${['rill', 'é', '小川'][index % 3]}${index} `);
export const ANSWER = WORDS.join('');
export const FIRST_HALF = WORDS.slice(0, WORDS.length / 2).join('');

export function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}

/**
 * A stand-in for OpenAI's `/chat/completions`. It sends half of `WORDS`, and then waits.
 *
 * `ask()` makes a new question, `{ text, calls, finish(), hangUp(), aborted }`. `calls` has the model's requests for
 * it, and `aborted` resolves when the chat server closes one early.
 */
export async function startModel() {
  const questions = new Map();

  async function complete(request, response) {
    const body = JSON.parse(await readBody(request));
    const question = questions.get(body.messages.at(-1).content);
    question.calls.push({ body, headers: request.headers });
    response.on('close', () => response.writableFinished || question.onAbort());
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const [index, content] of WORDS.entries()) {
      if (index === WORDS.length / 2 && (await question.rest) === 'hang up') return response.destroy();
      const choices = [{ index: 0, delta: { content }, finish_reason: index === WORDS.length - 1 ? 'stop' : null }];
      response.write(`data: ${JSON.stringify({ id: 'c', created: 1, model: 'm', choices })}\n\n`);
    }
    response.end('data: [DONE]\n\n');
  }

  function ask() {
    const rest = deferred();
    const aborted = deferred();
    const question = {
      text: `question-${questions.size}`,
      calls: [],
      rest: rest.promise,
      finish: () => rest.resolve(),
      hangUp: () => rest.resolve('hang up'),
      aborted: aborted.promise,
      onAbort: aborted.resolve,
    };
    questions.set(question.text, question);
    return question;
  }

  const server = await startServer({ '/v1/chat/completions': complete });
  return { baseURL: `${server.origin}/v1`, ask, close: server.close };
}

/** Requests as useChat makes them. The chat's id and the key are the question's text, unless they are given. */
export function chatClient(url, user = 'ada') {
  const headers = { 'x-user': user };
  const streamOf = (chatId) => `${url}/api/chat/${encodeURIComponent(chatId)}/stream`;
  return {
    send({ text }, { key = text, chatId = text } = {}) {
      const messages = [{ id: 'q', role: 'user', parts: [{ type: 'text', text }] }];
      const body = JSON.stringify({ id: chatId, messages, trigger: 'submit-message' });
      return fetch(`${url}/api/chat`, { method: 'POST', headers: { ...headers, 'idempotency-key': key }, body });
    },
    resume: (chatId) => fetch(streamOf(chatId), { headers }),
    stop: (chatId, key) => fetch(streamOf(chatId) + (key ? `?key=${key}` : ''), { method: 'DELETE', headers }),
  };
}

/** Reads an answer in steps. `raw` is what has come, `events` its JSON events, and `text` the model's words. */
export async function reading(pending) {
  const response = await pending;
  assert.equal(response.status, 200);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  return {
    raw: '',
    get events() {
      return Array.from(this.raw.matchAll(/^data: (\{.*)\n\n/gm), ([, json]) => JSON.parse(json));
    },
    get text() {
      return this.events.map(({ delta }) => delta ?? '').join('');
    },
    get withoutHeartbeats() {
      return this.raw.replaceAll(': heartbeat\n\n', '');
    },
    async until(condition) {
      while (!condition(this)) {
        const { done, value } = await reader.read();
        assert.ok(!done, `The answer ended early: ${this.raw}`);
        this.raw += value;
      }
      return this;
    },
    async toEnd() {
      for (let step = await reader.read(); !step.done; step = await reader.read()) this.raw += step.value;
      return this;
    },
    cancel: () => reader.cancel(),
  };
}

export const readHalf = async (pending) => (await reading(pending)).until(({ text }) => text === FIRST_HALF);
export const readAll = async (pending) => (await reading(pending)).toEnd();
