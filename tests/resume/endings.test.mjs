// How a stream ends: a complete response always arrives whole, and a hidden cut is checked where that is possible.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  cut,
  DONE,
  event,
  EVENTS,
  fails,
  gives,
  hangUp,
  isLast,
  resumable,
  sent,
  serveResponses,
} from '../support/resume.mjs';

const POST = { method: 'POST' };
const replaying = { reconnect: () => ({ replays: true }) };

/** Sends each chunk only after the app has received the one before, and asserts that none is changed. */
async function arrivesChunkByChunk(chunks, options, init) {
  let server;
  const served = serveResponses((_, response) => (server = response.writeHead(200, EVENTS)).flushHeaders());
  const reader = (await resumable(options)(served.url, init)).body.getReader();
  for (const chunk of chunks) {
    server.write(chunk);
    assert.equal(String(Buffer.from((await reader.read()).value)), chunk);
  }
  server.end();
  assert.deepEqual([(await reader.read()).done, served.requests.length], [true, 1]);
}

test('a response that cannot resume passes through with nothing held back', async () => {
  for (const options of [{}, { isLast }, { onEnd() {} }, { fetch, stallTimeout: 600_000 }]) {
    await arrivesChunkByChunk(['da', 'ta: 1\n', '\n:\n', 'data: [DONE]'], options, POST);
  }
  await fails('data: 1\n\ndata: torn', /./, [cut('data: 1\n\ndata: torn')], { isLast }, POST);
});

test('plain tokens and JSON lines that are labelled as events arrive as they are sent', async () => {
  for (const chunks of [
    ['Hello', ' world.\n\n', 'The end'],
    ['{"a":1}\n', '{"a":2}\n'],
  ]) {
    for (const options of [{}, { isLast }, replaying]) {
      await arrivesChunkByChunk(chunks, options);
      await arrivesChunkByChunk(chunks, options, POST);
    }
  }
  await gives('Hello world', [cut('Hello w'), { body: 'Hello world' }]);
  await gives('da', [{ body: 'da' }]);
});

test('a last event with no blank line is delivered, after one reconnect has brought the same ending', async () => {
  for (const last of ['data: [DONE]', 'data: [DONE]\n', 'data: [DONE]\r\n\r', 'id: 2\ndata: [DONE]\n']) {
    for (const options of [{}, { isLast }]) {
      const whole = event(1) + last;
      assert.equal((await gives(whole, [{ body: whole }, { body: last }], options)).length, 2);
      assert.equal((await gives(whole, [{ body: whole }], { ...options, ...replaying }, POST)).length, 2);
      assert.equal((await gives(last, [{ body: last }], options)).length, 2);
      assert.equal((await gives(whole, [{ body: whole }], options, POST)).length, 1);
    }
  }
});

test('a clean close stands if the reconnect that checks it shows nothing else', async () => {
  const body = 'data: 1\n\ndata: [DONE]\n';
  for (const options of [{}, { isLast }]) {
    for (const check of [{ status: 204 }, { status: 404 }, { body: 'data: another answer\n\n' }, hangUp]) {
      await gives(body, [{ body }, check], options);
    }
    await gives(event(1) + body.slice(9), [{ body: event(1) + body.slice(9) }, { body: '' }], options);
    await gives(body, [{ body }], { ...options, reconnect: () => undefined }, POST);
    await gives(body, [{ body }], { ...options, retries: 0 });
  }
});

test('an ending that a reconnect has disproved is not accepted later', async () => {
  await fails(event(1), /status 404/, [{ body: `${event(1)}data: {` }, cut('data: {"a":'), { status: 404 }]);
  await fails(event(1) + event(2), /status 404/, [{ body: `${event(1)}id: 2` }, cut(event(2)), { status: 404 }]);
});

test('two hidden cuts at the same point of different events are not the same ending', async () => {
  const responses = [{ body: `${event(1)}id: ` }, { body: `${event(2)}id: ` }, { body: event(3) }];
  await gives(event(1) + event(2) + event(3), responses);
});

test('a clean close inside the event that isLast knows by name gets the whole event', async () => {
  const done = 'event: done\ndata: {\ndata: }\n\n';
  const responses = [{ body: `${event(1)}event: done\ndata: {\n` }, { body: done }];
  await gives(event(1) + done, responses, { isLast: ({ event }) => event === 'done' });
});

test('a body that Expo delivered out of order is not resumed, since it has a gap', async () => {
  const error = new TypeError('Network request failed: Expo delivered the response out of order.');
  const steps = [(stream) => stream.enqueue(Buffer.from(event(1) + DONE)), (stream) => stream.error(error)];
  const body = new ReadableStream({ pull: (stream) => steps.shift()(stream) }, { highWaterMark: 0 });
  const response = await resumable({ fetch: async () => new Response(body, { headers: EVENTS }), isLast })(
    'http://127.0.0.1/',
  );
  await assert.rejects(response.text(), (reason) => reason === error);
});

test('isLast sees an end marker that has no data', async () => {
  const body = `${event(1)}event: end\n\n`;
  for (const planned of [{ body }, cut(body)]) {
    assert.equal((await gives(body, [planned], { isLast: ({ event }) => event === 'end' })).length, 1);
  }
});

test('an isLast that parses data may throw for an event with none, or with only part of it', async () => {
  const [first, last] = ['id: 1\ndata: {}\n\nevent: note\n\n', 'id: 2\ndata: {"done":true}\n\n'];
  const responses = [{ body: first + last.slice(0, 16) }, { body: last }];
  await gives(first + last, responses, { isLast: ({ data }) => JSON.parse(data).done });
});

test('the last event is found behind later ones, and among many in one chunk', async () => {
  const body = 'data: 1\n\n'.repeat(100) + DONE + 'data: 2\n\n'.repeat(31);
  assert.equal((await gives(body, [cut(body)], { isLast })).length, 1);
});

test("a chunked file whose cut Node's fetch hides is completed with one more range request", async () => {
  const headers = { etag: '"v1"', connection: 'close' };
  const range = (status, value, body) => ({
    status,
    body,
    headers: { etag: '"v1"', 'content-range': `bytes ${value}` },
  });
  const control = await fetch(serveResponses(cut('0123', { headers })).url);
  assert.equal(await control.text(), '0123');

  const requests = await gives('0123456789', [cut('0123', { headers }), range(206, '4-9/10', '456789')], { fetch });
  assert.deepEqual(sent(requests, 'range'), [undefined, 'bytes=4-']);
  for (const check of [range(416, '*/4'), { body: '0123', headers }, { status: 404 }]) {
    assert.equal((await gives('0123', [{ body: '0123', headers }, check], { fetch })).length, 2);
  }
  assert.equal((await gives('0123', [{ body: '0123', headers: { etag: '"v1"' } }])).length, 1);
});
