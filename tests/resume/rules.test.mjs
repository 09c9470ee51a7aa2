// Which request resumes a stream after a cut, and which responses are accepted as the rest of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { importPacked } from '../support/packed.mjs';
import {
  createResumableFetch,
  cut,
  DONE,
  event,
  events,
  EVENTS,
  fails,
  gives,
  hang,
  isLast,
  outcomeOf,
  resumable,
  sent,
  serveResponses,
} from '../support/resume.mjs';

const rill = await importPacked('rill-fetch');

const ANY = /./;
const PING = 'event: ping\ndata:\n\n';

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

test('repeated events are dropped, and a restart from beyond what is remembered is an error', async () => {
  await gives(events(1, 9), [cut(events(1, 5)), { body: events(4, 9) }]);
  await gives(events(1, 200), [cut(events(1, 99)), { body: events(1, 200) }]);
  await fails(events(1, 9000), /started over/, [cut(events(1, 9000)), { body: events(1, 9001) }]);
});

test('once it has had an id, a stream resumes from it, however many events without one follow', async () => {
  const many = Array.from({ length: 9000 }, (_, index) => `data: ${index}\n\n`).join('');
  for (const after of ['id\ndata: 2\n\n', PING.repeat(40), many]) {
    const requests = await gives(event(1) + after + event(2), [cut(event(1) + after), { body: event(2) }]);
    assert.deepEqual(sent(requests, 'last-event-id'), [undefined, '1']);
  }
  await gives(event(1) + many + event(2), [cut(event(1) + many), { body: many + event(2) }]);
});

test('before its first id, a GET is replayed, and what was delivered must come again', async () => {
  const connected = 'event: connected\ndata: {}\n\n';
  for (const first of [connected, connected + PING.repeat(40)]) {
    await gives(first + event(1), [cut(first), { body: connected + event(1) }]);
    await gives(first + event(1), [cut(first), { body: first + event(1) }]);
  }
  await fails('data: a\n\n', /not the same answer/, [cut('data: a\n\n'), hang('data: b\n\n')]);
});

test('a live feed with no ids fails at the first event that differs, however much was delivered', async () => {
  for (const count of [5, 9000]) {
    const first = Array.from({ length: count }, (_, index) => `data: ${index}\n\n`).join('');
    await fails(first, /not the same answer/, [cut(first), hang(`data: ${count}\n\n`)]);
  }
});

test('a server may resend many events, large events, or an event with a new retry field', async () => {
  await gives(events(1, 101), [cut(events(1, 100)), { body: events(51, 101) }]);
  const large = events(1, 16).replaceAll('data: ', `data: ${'a'.repeat(100_000)}`);
  await gives(large + event(17), [cut(large), { body: large + event(17) }]);
  await gives(events(1, 3), [cut(events(1, 2)), { body: `retry: 10\n${events(2, 3)}` }]);
});

test('a greeting with the same id on each connection is neither a restart nor the position', async () => {
  const greeting = 'id: 0\ndata:\n\n';
  const responses = [cut(greeting + events(1, 40)), cut(greeting), { body: greeting + event(41) }];
  assert.deepEqual(sent(await gives(greeting + events(1, 41), responses), 'last-event-id'), [undefined, '40', '40']);
});

test('a BOM is delivered only at the very start', async () => {
  const withBom = { body: `\ufeff${event(2)}` };
  await gives(events(1, 2), [cut(event(1)), withBom], { reconnect: () => ({ url: '?rest' }) });
  await gives(`data: 1\n\n${event(2)}`, [cut('data: 1\n\n'), withBom], { reconnect: () => ({ url: '?rest' }) });
  await gives(`: hello\n\n${event(2)}`, [cut(': hello\n\n'), withBom]);
  await gives(`\ufeff${events(1, 2)}`, [cut(`\ufeff${event(1)}`), { body: `\ufeff${event(2)}` }]);
});

test('a clean close is a cut in the middle of an event, or before the one that isLast knows', async () => {
  await gives(events(1, 2), [{ body: `${event(1)}id: 2\ndata: ` }, { body: event(2) }]);
  await gives(event(1) + DONE, [{ body: event(1) }, { body: DONE }], { isLast });
  await fails('data: 1\n\n', /closed before the event that isLast knows/, [{ body: 'data: 1\n\n' }], { isLast });
});

test('after the last event a cut is the end, and a last event needs no blank line', async () => {
  assert.equal((await gives(event(1) + DONE + event(2), [cut(event(1) + DONE + event(2))], { isLast })).length, 1);
  const body = 'data: [DONE]\n';
  for (const options of [{ isLast }, {}]) await gives(body, [{ body }], options, { method: 'POST' });
});

test('an event of 20 MB arrives, and one past the limit is an error that states it', async () => {
  const large = `id: 1\ndata: ${'a'.repeat(20e6)}\n\n`;
  const served = serveResponses(cut(large), { body: event(2) });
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

test('headers with no body, as browsers report truncated ones, are neither a refusal nor the end', async () => {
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

test('a file resumes with Range and If-Range, however much the server gives', async () => {
  await gives('0123456789', [start(), { status: 206, body: '56789', headers: { 'content-range': 'bytes 5-9/10' } }]);
  const [, { headers }] = await gives('0123456789', [start(), part('56789', '5-9/10')]);
  assert.deepEqual([headers.range, headers['if-range']], ['bytes=5-', '"v1"']);
  await gives('0123456789', [start(), part('56', '5-6/10'), part('456789', '4-9/10')]);
  await gives('0123456789', [start(), { headers: FILE, body: '0123456789' }]);
});

test("the app's own range resumes within that range", async () => {
  const first = { ...part('23', '2-7/10', { 'content-length': 6 }), ending: 'cut' };
  const requests = await gives('234567', [first, part('4567', '4-7/10')], {}, { headers: { range: 'bytes=2-7' } });
  assert.equal(requests[1].headers.range, 'bytes=4-7');
});

test('a changed file is an error, and so is a range that cannot be used', async () => {
  for (const [message, planned] of [
    [/has changed/, { headers: { ...FILE, etag: '"v2"' }, body: 'abcdefghij' }],
    [/has changed/, part('fghij', '5-9/10', { etag: '"v2"' })],
    [/has changed/, part('567890', '5-10/11')],
    [/not the range/, part('6789', '6-9/10')],
    [/ignores Range/, { headers: { ...FILE, 'content-length': 5 }, body: '56789' }],
    [/compressed/, part(gzipSync('x'), '5-9/10', { 'content-encoding': 'gzip' })],
    [/416/, { status: 416, headers: {} }],
  ]) {
    await fails('01234', message, [start(), planned]);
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
  for (const planned of [cut(event(1)), start()]) {
    const options = { reconnect: () => undefined };
    assert.equal((await fails(planned.body, ANY, [planned], options, { method: 'POST' })).requests.length, 1);
  }
});

test('reconnect is given the request, the response and the events that were delivered', async () => {
  for (const Class of [Request, rill.Request]) {
    const served = serveResponses(cut('event: a\ndata: 1\ndata: é\n\n: ping\n\nid: 7\ndata\n\ndata: torn'), {
      body: DONE,
    });
    let given;
    async function reconnect({ request, response, error, ...rest }) {
      assert.equal(error.name, 'TypeError');
      given = [request.url, request.method, await request.text(), response.status, rest];
      return { init: { method: 'PUT', body: 'again' } };
    }
    await (await resumable({ reconnect })(new Class(served.url, { method: 'POST', body: 'asked' }))).text();
    const firstEvent = { id: undefined, event: 'a', data: '1\né' };
    const lastEvent = { id: '7', event: undefined, data: '' };
    assert.deepEqual(given, [served.url, 'POST', 'asked', 200, { firstEvent, lastEvent, attempt: 1 }]);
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
    const next = serveResponses({ body: DONE });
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

const renewing = { reconnect: () => ({ init: { headers: { Authorization: 'new' } } }) };

/** Answers as a server does that honours `Last-Event-ID` and `Range`, and otherwise starts from the beginning. */
const feed = ({ headers }, response) =>
  response.writeHead(200, EVENTS).end(events(Number(headers['last-event-id'] ?? 0) + 1, 3));
function file({ headers }, response) {
  const from = Number(/\d+/.exec(headers.range)?.[0] ?? 0);
  const planned = headers.range
    ? part('0123456789'.slice(from), `${from}-9/10`)
    : { headers: FILE, body: '0123456789' };
  response.writeHead(planned.status ?? 200, planned.headers).end(planned.body);
}

test('an answer with only headers is the usual request with those headers', async () => {
  const init = { headers: { authorization: 'old' } };
  const byId = await gives(events(1, 3), [cut(events(1, 2)), feed], renewing, init);
  assert.deepEqual(
    [sent(byId, 'authorization'), sent(byId, 'last-event-id')],
    [
      ['old', 'new'],
      [undefined, '2'],
    ],
  );
  const byRange = await gives('0123456789', [start(), file], renewing, init);
  assert.deepEqual(
    [sent(byRange, 'authorization'), sent(byRange, 'range')],
    [
      ['old', 'new'],
      [undefined, 'bytes=5-'],
    ],
  );
});

test('an answer with only headers replays a GET that has no position', async () => {
  for (const headers of [{ 'content-length': 10 }, {}]) {
    await gives('0123456789', [cut('0123', { headers }), { headers, body: '0123456789' }], renewing);
  }
  const [a, b] = ['data: a\n\n', 'data: b\n\n'];
  await gives(a + b, [cut(a), { body: a + b }], renewing);
  await gives(a + b, [cut(a), { body: a + b }], { reconnect: ({ request }) => ({ url: request.url }) });
});

test('after a POST, an answer with only headers is a GET that carries the position', async () => {
  const [, { method, headers }] = await gives(events(1, 3), [cut(events(1, 2)), feed], renewing, { method: 'POST' });
  assert.deepEqual([method, headers['last-event-id'], headers.authorization], ['GET', '2', 'new']);
});

test('a request to another URL carries the position too, and its repeats are dropped', async () => {
  const moved = { reconnect: () => ({ url: '?signature=new' }) };
  assert.equal(sent(await gives(events(1, 3), [cut(events(1, 2)), feed], moved), 'last-event-id')[1], '2');
  await gives(events(1, 3), [cut(events(1, 2)), { body: events(1, 3) }], moved);
  assert.equal(sent(await gives('0123456789', [start(), file], moved), 'range')[1], 'bytes=5-');

  const withLength = (body, length = body.length) => ({ body, headers: { 'content-length': length } });
  const first = { ...withLength('0123', 10), ending: 'cut' };
  await gives('0123456789', [first, withLength('0123456789')], moved);
  await gives('0123456789', [first, withLength('456789')], moved);
  await fails('0123', /has changed/, [first, withLength('a longer file')], moved);
  await fails('01230123456789', /longer than its Content-Length/, [first, { body: '0123456789', headers: {} }], moved);
});

test('events with no id that equal earlier ones are new, where reconnect gives the position', async () => {
  const laugh = 'data: ha\n\n';
  await gives(laugh.repeat(3), [cut(laugh), { body: laugh.repeat(2) }], { reconnect: () => ({ url: '?from=1' }) });
});

test("a replay keeps the app's own Range and Last-Event-ID", async () => {
  const init = { headers: { range: 'bytes=6-' } };
  for (const body of ['', '67']) {
    const first = { ...part(body, '6-9/10', { 'content-length': 4 }), ending: 'cut' };
    await gives('6789', [first, file], replaying, init);
    await gives('6789', [first, file], { reconnect: () => ({ url: '?again', replays: true }) }, init);
    await fails(body, /ignores Range/, [first, { headers: FILE, body: '0123456789' }], replaying, init);
  }
  await gives(events(2, 3), [cut(event(2)), feed], replaying, { headers: { 'last-event-id': '1' } });
});

test('a lone surrogate from reconnect is sent as fetch sends it, however many streams do that', async () => {
  const reconnect = () => ({ url: '?\ud800' });
  const echo = (request, response) => response.writeHead(200, EVENTS).end(event(request.url.split('?')[1]));
  const stream = () => gives(event(1) + event('%EF%BF%BD'), [cut(event(1)), echo], { reconnect });
  await Promise.all(Array.from({ length: 60 }, stream));
});

test("an exception from the app's objects fails that stream alone", async () => {
  const boom = () => assert.fail('mine');
  const throwing = (object, name) => Object.defineProperty(object, name, { get: boom, enumerable: true });
  const withReader = (reader) => ({ status: 200, headers: new Headers(EVENTS), body: { getReader: () => reader } });
  const cases = [
    { reconnect: () => throwing({}, 'url') },
    { reconnect: () => ({ init: throwing({}, 'headers') }) },
    { fetch: async () => throwing(new Response(''), 'status') },
    { fetch: async () => withReader({ read: boom }) },
    { fetch: async () => withReader({ read: async () => throwing({}, 'done') }) },
    { idempotent: boom },
  ];
  for (let round = 0; round < 60; round++) {
    for (const options of cases) {
      const closing = async () => new Response(event(1), { headers: EVENTS });
      const { error } = await outcomeOf(
        resumable({ fetch: closing, isLast, retries: 1, retryDelay: 0, ...options })('http://127.0.0.1/'),
      );
      assert.match(error.message, /mine/);
    }
  }
  await gives(events(1, 2), [cut(event(1)), { body: event(2) }]);
});

test('a replay is skipped, though its heartbeats differ, and may itself be cut', async () => {
  const responses = [cut(`${event(1)}: ping\n\n${event(2)}`), cut(event(1)), { body: `: hello\n${events(1, 3)}` }];
  await gives(`${event(1)}: ping\n\n${events(2, 3)}`, responses, replaying);
  const headers = { 'content-type': 'text/plain' };
  await gives('one two', [cut('one t', { headers }), cut('on', { headers }), { body: 'one two', headers }], replaying);
});

test('a replay that is not the same answer is an error, and none of it is delivered', async () => {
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
  const functions = [
    { fetch: 1 },
    { reconnect: {} },
    { isLast: '[DONE]' },
    { onState: 1 },
    { onEnd: 1 },
    { idempotent: 'yes' },
  ];
  for (const options of [...numbers, ...functions, { appState: {} }, { connectivity: {} }]) {
    const message = new RegExp(`^${Object.keys(options)} must`);
    assert.throws(() => createResumableFetch(options), { name: 'TypeError', message });
  }
  await assert.rejects(resumable()('nowhere'), { name: 'TypeError', message: /URL/ });
});

test('a BYOB reader, and several reads at once, go across a cut and see the end', async () => {
  const open = async () => (await resumable()(serveResponses(cut(event(1)), { body: event(2) }).url)).body;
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

test('a response that cannot resume is handed over as it is, and a host Response stays one', async () => {
  let inner;
  const watching = resumable({ fetch: async (...given) => (inner = await fetch(...given)) });
  assert.equal(await watching(serveResponses({ status: 404, body: 'gone' }).url), inner);
  const response = await watching(serveResponses({ body: event(1) }).url);
  assert.ok(response !== inner && response instanceof Response);
  assert.equal((await response.blob()).type, EVENTS['content-type']);
});
