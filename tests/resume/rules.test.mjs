// Which request goes on after a cut, and which replies will do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { importPacked } from '../support/packed.mjs';
import { createResumableFetch, cut, EVENTS, hang, outcomeOf, resumable, serveReplies } from '../support/resume.mjs';

const rill = await importPacked('rill-fetch');

const event = (id) => `id: ${id}\ndata: ${id}\n\n`;
const events = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => event(first + index)).join('');
const isLast = ({ data }) => data === '[DONE]';
const DONE = 'data: [DONE]\n\n';

async function gives(text, replies, options, init) {
  const served = serveReplies(...replies);
  assert.deepEqual(await outcomeOf(resumable(options)(served.url, init)), { text });
  return served.requests;
}

async function fails(text, message, replies, options, init) {
  const served = serveReplies(...replies);
  const { error, ...rest } = await outcomeOf(resumable(options)(served.url, init));
  assert.deepEqual([rest.text, error?.name], [text, 'TypeError']);
  assert.match(error.message, message);
  return { error, requests: served.requests };
}

const ANY = /./;

test('a torn event is dropped, and asked for again by the id before it, as UTF-8', async () => {
  const requests = await gives(event('é') + event(2), [cut(`${event('é')}id: 2\nda`), { body: event(2) }]);
  assert.equal(Buffer.from(requests[1].headers['last-event-id'], 'latin1').toString(), 'é');
});

test('before any event, the GET is sent again as it was', async () => {
  const init = { headers: new Map([['last-event-id', '4']]).entries() };
  const requests = await gives(event(5), [cut('id: 5'), { body: event(5) }], {}, init);
  assert.deepEqual(
    requests.map(({ headers }) => headers['last-event-id']),
    ['4', '4'],
  );
});

test('events with no id are not repeated, whether the server sends them again or not', async () => {
  const [more, ping] = ['data: more\n\n', 'event: ping\ndata:\n\n'];
  const first = event(1) + ping + more;
  await gives(first + more + event(2), [cut(first), { body: more + more + event(2) }]);
  await gives(first + event(2), [cut(first), { body: event(2) }]);
});

test('a server that goes back a little is caught up with, and one that starts over is an error', async () => {
  await gives(events(1, 9), [cut(events(1, 5)), { body: events(4, 9) }]);
  await fails(events(1, 99), /started over/, [cut(events(1, 99)), { body: events(1, 200) }]);
});

test('events with no ids, or whose id was reset, cannot go on by themselves', async () => {
  for (const body of ['data: 1\n\n', `${event(1)}id\ndata: 2\n\n`, event(1) + 'data: 2\n\n'.repeat(40)]) {
    assert.equal((await fails(body, ANY, [cut(body)])).requests.length, 1);
  }
});

test('a byte-order mark goes out only at the very start', async () => {
  await gives(`\ufeff${events(1, 2)}`, [cut(`\ufeff${event(1)}`), { body: `\ufeff${event(2)}` }]);
});

test('a clean close is a cut in the middle of an event, or before the one that isLast knows', async () => {
  await gives(events(1, 2), [{ body: `${event(1)}id: 2\ndata: ` }, { body: event(2) }]);
  await gives(event(1) + DONE, [{ body: event(1) }, { body: DONE }], { isLast });
  await fails('data: 1\n\n', /closed before the event that isLast knows/, [{ body: 'data: 1\n\n' }], { isLast });
  await fails('data: 1\n\n', /end of an event/, [{ body: 'data: 1\n\ndata: {"a' }]);
});

test('after the last event a cut is the end, and a last event needs no blank line', async () => {
  assert.equal((await gives(event(1) + DONE + event(2), [cut(event(1) + DONE + event(2))], { isLast })).length, 1);
  const body = 'data: [DONE]\n';
  for (const options of [{ isLast }, {}]) await gives(body, [{ body }], options, { method: 'POST' });
});

test('an event of 20 MB arrives, and one past the limit is an error that states it', async () => {
  const large = `id: 1\ndata: ${'a'.repeat(20e6)}\n\n`;
  const served = serveReplies(cut(large), { body: event(2) });
  assert.ok((await outcomeOf(resumable()(served.url))).text === large + event(2));
  await fails(event(1), /larger than 32 MiB/, [hang([event(1), `data: ${'a'.repeat(32 * 2 ** 20)}`])]);
});

test('a reconnect that gets a 204, another type or a final status says so', async () => {
  const first = cut(event(1));
  assert.equal((await fails(event(1), /status 204/, [first, { status: 204 }])).error.status, 204);
  assert.equal((await fails(event(1), /status 401/, [first, { status: 401 }])).requests.length, 2);
  const page = { headers: { 'content-type': 'text/html' }, body: 'Log in' };
  assert.equal((await fails(event(1), /is text\/html, not text\/event-stream/, [first, page])).requests.length, 2);
  assert.equal((await fails(event(1), /status 503/, [first, { status: 503 }], { retries: 2 })).requests.length, 3);
});

test('a head with no body, which browsers make of one that was cut off, is neither a refusal nor the end', async () => {
  const bare = (lines) => (request) => request.socket.end(`HTTP/1.1 200 OK\r\nconnection: close\r\n${lines}\r\n`);
  const typed = bare('content-type: text/event-stream\r\n');
  await gives(events(1, 2), [cut(event(1)), bare('content-type: text/ev\r\n'), typed, { body: event(2) }]);
  assert.equal((await gives(event(1), [cut(event(1)), typed])).length, 3);
  assert.equal((await gives(event(1), [cut(event(1)), { body: '' }])).length, 2);
});

const FILE = { 'content-type': 'text/plain', etag: '"v1"', 'content-length': 10 };
const start = (headers) => cut('01234', { headers: { ...FILE, ...headers } });
function part(body, range, headers) {
  const own = { 'content-length': body.length, 'content-range': `bytes ${range}` };
  return { status: 206, body, headers: { ...FILE, ...own, ...headers } };
}

test('a file goes on with Range and If-Range, however much the server gives', async () => {
  const [, { headers }] = await gives('0123456789', [start(), part('56789', '5-9/10')]);
  assert.deepEqual([headers.range, headers['if-range']], ['bytes=5-', '"v1"']);
  await gives('0123456789', [start(), part('56', '5-6/10'), part('456789', '4-9/10')]);
  await gives('0123456789', [start(), { headers: FILE, body: '0123456789' }]);
});

test("a range of the app's own goes on within itself", async () => {
  const first = { ...part('23', '2-7/10', { 'content-length': 6 }), ending: 'cut' };
  const requests = await gives('234567', [first, part('4567', '4-7/10')], {}, { headers: { range: 'bytes=2-7' } });
  assert.equal(requests[1].headers.range, 'bytes=4-7');
});

test('a changed file is an error, and so is a range that will not do', async () => {
  for (const [message, reply] of [
    [/has changed/, { headers: { ...FILE, etag: '"v2"' }, body: 'abcdefghij' }],
    [/has changed/, part('fghij', '5-9/10', { etag: '"v2"' })],
    [/has changed/, part('567890', '5-10/11')],
    [/not the range/, part('6789', '6-9/10')],
    [/ignores Range/, { headers: { ...FILE, 'content-length': 5 }, body: '56789' }],
    [/compressed/, part(gzipSync('x'), '5-9/10', { 'content-encoding': 'gzip' })],
    [/416/, { status: 416, headers: {} }],
  ]) {
    await fails('01234', message, [start(), reply]);
  }
});

test('with no strong validator, or with compression, it fails as it would without', async () => {
  const now = new Date().toUTCString();
  const plain = { 'content-type': 'text/plain' };
  for (const headers of [plain, { ...plain, etag: 'W/"v1"' }, { ...plain, 'last-modified': now, date: now }]) {
    assert.equal((await fails('01234', ANY, [cut('01234', { headers })])).requests.length, 1);
  }
  const zipped = cut(gzipSync('01234').subarray(0, 5), { headers: { ...FILE, 'content-encoding': 'gzip' } });
  assert.equal((await fails('', ANY, [zipped])).requests.length, 1);

  const old = { ...plain, 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' };
  const rest = { status: 206, body: '5', headers: { ...old, 'content-range': 'bytes 5-5/6' } };
  assert.equal(
    (await gives('012345', [cut('01234', { headers: old }), rest]))[1].headers['if-range'],
    old['last-modified'],
  );
});

test('a POST is not sent again, for its ids or for its validator', async () => {
  for (const reply of [cut(event(1)), start()]) {
    const options = { reconnect: () => undefined };
    assert.equal((await fails(reply.body, ANY, [reply], options, { method: 'POST' })).requests.length, 1);
  }
});

test('reconnect is given the request, the response and the events that were delivered', async () => {
  for (const Class of [Request, rill.Request]) {
    const served = serveReplies(cut('event: a\ndata: 1\ndata: é\n\n: ping\n\nid: 7\ndata\n\ndata: torn'), {
      body: DONE,
    });
    let given;
    async function reconnect({ request, response, ...rest }) {
      given = [request.url, request.method, await request.text(), response.status, rest];
      return { init: { method: 'PUT', body: 'again' } };
    }
    await (await resumable({ reconnect })(new Class(served.url, { method: 'POST', body: 'asked' }))).text();
    const firstEvent = { id: undefined, event: 'a', data: '1\né' };
    const lastEvent = { id: '7', event: undefined, data: '' };
    assert.deepEqual(given, [served.url, 'POST', 'asked', 200, { firstEvent, lastEvent }]);
    assert.deepEqual([served.requests[1].method, served.requests[1].body], ['PUT', 'again']);
  }
});

test("the first request's headers go only to its own origin, and those of its body nowhere", async () => {
  const init = {
    method: 'POST',
    body: '{}',
    headers: { authorization: 'secret', 'x-key': 'old', 'content-type': 'a/b' },
  };
  for (const [where, authorization] of [
    ['url', 'secret'],
    ['elsewhere', undefined],
  ]) {
    const next = serveReplies({ body: DONE });
    const reconnect = () => ({ url: new URL(next[where]), init: { headers: { 'X-Key': 'new' } } });
    await gives(DONE, [cut('')], { reconnect }, init);
    const { headers } = next.requests[0];
    assert.deepEqual(
      [headers.authorization, headers['x-key'], headers['content-type']],
      [authorization, 'new', undefined],
    );
  }
});

const replaying = { reconnect: () => ({ replays: true }) };

test('a replay is skipped, though its heartbeats differ, and may itself be cut', async () => {
  const replies = [cut(`${event(1)}: ping\n\n${event(2)}`), cut(event(1)), { body: `: hello\n${events(1, 3)}` }];
  await gives(`${event(1)}: ping\n\n${events(2, 3)}`, replies, replaying);
  const headers = { 'content-type': 'text/plain' };
  await gives('one two', [cut('one t', { headers }), cut('on', { headers }), { body: 'one two', headers }], replaying);
});

test('a replay that is not the same answer is an error, and none of it goes out', async () => {
  await fails(events(1, 2), /not the same answer/, [cut(events(1, 2)), { body: event(3) + events(2, 5) }], replaying);
  await fails(events(1, 2), /before it had repeated/, [cut(events(1, 2)), { body: event(1) }], replaying);
  const headers = { 'content-type': 'text/plain' };
  await fails('one', /not the same answer/, [cut('one', { headers }), { body: 'two three', headers }], replaying);
});

test("the app's own mistakes are errors that name them", async () => {
  const first = [cut(event(1))];
  for (const answer of ['/again', new URL('http://127.0.0.1/'), { url: 5 }, { replays: 'yes' }]) {
    await fails(event(1), /reconnect must return/, first, { reconnect: () => answer });
  }
  await fails(event(1), /reconnect is not valid/, first, { reconnect: () => ({ init: { headers: { a: '\0' } } }) });
  const thrower = () => assert.fail('mine');
  assert.equal((await fails(event(1), /mine/, first, { reconnect: thrower })).error.cause.message, 'mine');
  await fails(event(1), /isLast threw: mine/, first, { isLast: thrower });

  const numbers = [{ retries: -1 }, { retryDelay: '1' }, { stallTimeout: -1 }, { stallTimeout: '5' }];
  const functions = [{ fetch: 1 }, { reconnect: {} }, { isLast: '[DONE]' }, { onState: 1 }];
  for (const options of [...numbers, ...functions, { appState: {} }, { connectivity: {} }]) {
    const message = new RegExp(`^${Object.keys(options)} must`);
    assert.throws(() => createResumableFetch(options), { name: 'TypeError', message });
  }
  await assert.rejects(resumable()('nowhere'), { name: 'TypeError', message: /URL/ });
});

test('a BYOB reader, and several reads at once, go across a cut and see the end', async () => {
  const open = async () => (await resumable()(serveReplies(cut(event(1)), { body: event(2) }).url)).body;
  const byob = (await open()).getReader({ mode: 'byob' });
  const read = () => byob.read(new Uint8Array(4));
  let text = '';
  for (let step = await read(); !step.done; step = await read()) text += Buffer.from(step.value);
  assert.equal(text, events(1, 2));
  const reader = (await open()).getReader();
  const steps = await Promise.all([reader.read(), reader.read(), reader.read()]);
  assert.deepEqual(
    steps.map(({ value }) => value && String(Buffer.from(value))),
    [event(1), event(2), undefined],
  );
});

test('a reply with nothing to resume is handed over as it is, and a host Response stays one', async () => {
  let inner;
  const watching = resumable({ fetch: async (...given) => (inner = await fetch(...given)) });
  assert.equal(await watching(serveReplies({ status: 404, body: 'gone' }).url), inner);
  const response = await watching(serveReplies({ body: event(1) }).url);
  assert.ok(response !== inner && response instanceof Response);
  assert.equal((await response.blob()).type, EVENTS['content-type']);
});
