// rill-fetch/resume against a real nginx, as the proxy of a stream and as the server of a file.
// The built-in fetch is the control: it shows that each fault is real.
// Needs: nginx
// Only with --all: it needs nginx.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { ANSWER, importExample, readHalf, startModel } from '../support/chat-server.mjs';
import { startNginx } from '../support/nginx.mjs';
import { proxyRoutes } from '../support/proxy.mjs';
import { countTo, createResumableFetch, until } from '../support/real-peers.mjs';
import { pattern, startServer } from '../support/server.mjs';

const resumable = (options) => createResumableFetch({ retryDelay: 10, ...options });
const isLast = (event) => event.data === '[DONE]';

/** Reads in the background. `ended` resolves to the error, or to `undefined` after a clean end. */
function read(pending) {
  const chunks = [];
  async function toEnd() {
    for await (const chunk of (await pending).body) chunks.push(chunk);
  }
  return {
    ended: toEnd().catch((error) => error),
    bytes: () => Buffer.concat(chunks),
    text: () => String(Buffer.concat(chunks)),
  };
}

describe('as a proxy', { concurrency: true, timeout: 120_000 }, () => {
  const EVENTS = [...countTo(6).map((id) => `id: ${id}\ndata: é${id}\n\n`), 'data: [DONE]\n\n'];
  const [HALF, WHOLE] = [EVENTS.slice(0, 3).join(''), EVENTS.join('')];

  /** The feed sends three events and waits. A request with `Last-Event-ID` goes to `onResume`. */
  async function startFeed(t, settings, onResume = (finish) => finish()) {
    const waiting = [];
    function feed(request, response) {
      const lastId = request.headers['last-event-id'];
      function begin() {
        return response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
      }
      if (lastId) return onResume(() => begin().end(EVENTS.slice(Number(lastId)).join('')), response, begin);
      begin().write(HALF);
      waiting.push(response);
    }
    const upstream = await startServer({ '/feed': feed });
    t.after(upstream.close);
    const nginx = await startNginx(t, `location / { proxy_pass ${upstream.origin}; ${settings} }`);
    return { nginx, url: `${nginx.origin}/feed`, crash: () => waiting.forEach((response) => response.destroy()) };
  }

  async function readHalves(t, url, ...fetches) {
    const readers = fetches.map((fetch) => read(fetch(url, { headers: { 'accept-encoding': 'gzip' } })));
    await until(t, () => readers.every((reader) => reader.text().startsWith(HALF)));
    return readers;
  }

  for (const [name, settings] of [
    ['a stream', 'proxy_http_version 1.1;'],
    ['a compressed stream', 'proxy_http_version 1.1; gzip on; gzip_types text/event-stream;'],
  ]) {
    test(`${name} survives a restart of nginx`, async (t) => {
      const { nginx, url } = await startFeed(t, settings);
      const [control, ours] = await readHalves(t, url, fetch, resumable({ retries: 100, isLast }));
      await nginx.kill();
      await control.ended;
      await nginx.start();
      assert.deepEqual([await ours.ended, ours.text(), control.text()], [undefined, WHOLE, HALF]);
    });
  }

  test('a stream survives a crash of its server, and the 502s that follow', async (t) => {
    let failures = 2;
    const onResume = (finish, response) => (failures-- > 0 ? response.destroy() : finish());
    const { url, crash } = await startFeed(t, 'proxy_http_version 1.1;', onResume);
    const [control, ours] = await readHalves(t, url, fetch, resumable());
    crash();
    assert.ok((await control.ended) instanceof TypeError);
    assert.deepEqual([await ours.ended, ours.text(), failures], [undefined, WHOLE, -1]);
  });

  test('over HTTP/1.0 to the server, nginx reports a crash as a clean end, which only isLast detects', async (t) => {
    const { url, crash } = await startFeed(t, 'proxy_http_version 1.0;');
    const readers = await readHalves(t, url, fetch, resumable(), resumable({ isLast }));
    crash();
    for (const reader of readers) assert.equal(await reader.ended, undefined);
    assert.deepEqual(
      readers.map((reader) => reader.text()),
      [HALF, HALF, WHOLE],
    );
  });

  test('a quiet feed outlasts its retries when proxy_read_timeout keeps closing it', async (t) => {
    let quietConnections = 2;
    const onResume = (finish, _, begin) => (quietConnections-- > 0 ? begin().write(':\n') : finish());
    const { url } = await startFeed(t, 'proxy_http_version 1.1; proxy_read_timeout 7s;', onResume);
    const [control, ours] = await readHalves(t, url, fetch, resumable({ retries: 1 }));
    assert.ok((await control.ended) instanceof TypeError);
    assert.deepEqual([await ours.ended, ours.text().replace(/^:\n/gm, '')], [undefined, WHOLE]);
  });

  test("the example's chat streams through the default settings, and survives a restart of nginx", async (t) => {
    const { createChatHandler } = await importExample('chat');
    const { optionsFromEnv } = await importExample('config');
    const { serve } = await importExample('serve');
    const model = await startModel();
    const chat = await serve(createChatHandler(await optionsFromEnv({ OPENAI_BASE_URL: model.baseURL })), { port: 0 });
    t.after(() => Promise.all([model.close(), chat.close()]));
    const nginx = await startNginx(t, `location / { proxy_pass ${chat.url}; }`);

    const question = model.ask();
    const messages = [{ id: 'q', role: 'user', parts: [{ type: 'text', text: question.text }] }];
    const init = { method: 'POST', body: JSON.stringify({ id: 'chat', messages }) };
    const ours = resumable({ idempotent: true, isLast, retries: 100 });
    const answer = await readHalf(ours(`${nginx.origin}/api/chat`, init));
    const control = await readHalf(fetch(`${nginx.origin}/api/chat/chat/stream`));
    await nginx.kill();
    await assert.rejects(control.toEnd(), TypeError);
    question.finish();
    await nginx.start();
    assert.deepEqual([(await answer.toEnd()).text, question.calls.length], [ANSWER, 1]);
  });
});

describe('as the server of a file', { concurrency: true, timeout: 120_000 }, () => {
  const FILE = pattern(300_000);

  function writeFile({ folder }, bytes, modified) {
    writeFileSync(join(folder, 'file'), bytes);
    utimesSync(join(folder, 'file'), new Date(modified), new Date(modified));
  }

  /** `cut(fetch)` reads the file through a proxy that cuts the first three responses within 50,000 bytes. */
  async function startFile(t, settings) {
    const nginx = await startNginx(t, settings);
    writeFile(nginx, FILE, '2020-01-01');
    const proxy = await startServer(proxyRoutes(nginx.origin));
    t.after(proxy.close);
    let runs = 0;
    async function cut(given, init) {
      const plan = `${runs++}~7~3~50000~close`;
      const response = await given(`${proxy.origin}/proxy/${plan}/file`, init);
      const reader = read(response);
      await fetch(`${proxy.origin}/proxy-arm/${plan}`);
      const error = await reader.ended;
      const { requests } = await (await fetch(`${proxy.origin}/proxy-log/${plan}`)).json();
      return { response, error, bytes: reader.bytes(), headers: requests.map(({ headers }) => headers) };
    }
    return { nginx, cut };
  }

  for (const [name, range, expected, settings] of [
    ['a file', undefined, FILE],
    ['a file with no ETag', undefined, FILE, 'etag off;'],
    ['a file with no Content-Type', undefined, FILE, 'default_type "";'],
    ["the app's own open range", 'bytes=1000-', FILE.subarray(1000)],
    ["the app's own closed range", 'bytes=1000-250999', FILE.subarray(1000, 251_000)],
    ["the app's own suffix range", 'bytes=-200000', FILE.subarray(100_000)],
  ]) {
    test(`${name} arrives exactly, through three cuts`, async (t) => {
      const { cut } = await startFile(t, settings);
      const init = { headers: range ? { range } : {} };
      assert.ok((await cut(fetch, init)).error instanceof TypeError);
      const { error, bytes, headers } = await cut(resumable(), init);
      assert.deepEqual([error, headers.length, bytes.equals(expected)], [undefined, 4, true]);
      for (const each of headers.slice(1)) assert.ok(each.range && each['if-range']);
    });
  }

  test('a reconnect that only renews a token still asks for the rest', async (t) => {
    const { cut } = await startFile(t);
    const reconnect = () => ({ init: { headers: { authorization: 'Bearer new' } } });
    const { error, bytes, headers } = await cut(resumable({ reconnect }), { headers: { authorization: 'Bearer old' } });
    assert.deepEqual([error, bytes.equals(FILE), headers[3].authorization], [undefined, true, 'Bearer new']);
  });

  test('a file that is replaced during a cut is an error, and never a mixture', async (t) => {
    const { nginx, cut } = await startFile(t);
    const reconnect = () => writeFile(nginx, pattern(FILE.length, 1), '2021-01-01');
    const { error, bytes } = await cut(resumable({ reconnect }));
    assert.match(error.message, /has changed/);
    assert.ok(bytes.equals(FILE.subarray(0, bytes.length)));
  });

  test('with ranges turned off, the file is exact or an error', async (t) => {
    const { cut } = await startFile(t, 'max_ranges 0;');
    const { error, bytes } = await cut(resumable());
    assert.ok(error ? error instanceof TypeError : bytes.length === FILE.length);
    assert.ok(bytes.equals(FILE.subarray(0, bytes.length)));
  });

  test('a file that nginx compresses cannot resume, and fails as with the built-in fetch', async (t) => {
    const nginx = await startNginx(t, 'gzip on; gzip_types *; limit_rate 10k;');
    writeFile(nginx, randomBytes(2_000_000), '2020-01-01');
    const states = [];
    const fetches = [fetch, resumable({ onState: (state) => states.push(state) })];
    const responses = await Promise.all(fetches.map((given) => given(`${nginx.origin}/file`)));
    await nginx.kill();
    for (const response of responses) {
      assert.match(response.headers.get('etag'), /^W\//);
      await assert.rejects(response.arrayBuffer(), TypeError);
    }
    assert.ok(!states.includes('waiting'));
  });
});
