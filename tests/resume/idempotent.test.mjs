// The `idempotent` option: which requests are sent again, and that they are sent as they were.
import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { test } from 'node:test';
import { importPacked } from '../support/packed.mjs';
import {
  cut,
  event,
  events,
  fails,
  gives,
  hang,
  hangUp,
  outcomeOf,
  resumable,
  sent,
  serveResponses,
  until,
} from '../support/resume.mjs';

const rill = await importPacked('rill-fetch');

const POST = { method: 'POST', body: '{"ask":1}', headers: { 'content-type': 'application/json' } };
const idempotent = true;
const OK = { body: event(1) };

function assertAllEqual(requests, count) {
  assert.deepEqual(requests, Array(count).fill(requests[0]));
}

test('it is off by default: a POST gets no key and is sent once', async () => {
  const { requests } = await fails('', /./, [hangUp, OK], {}, POST);
  assert.deepEqual(sent(requests, 'idempotency-key'), [undefined]);
});

test('each call gets its own key, unless it has one or is a GET or HEAD', async () => {
  const keyOf = async (init) => {
    const served = serveResponses(OK);
    await (await resumable({ idempotent })(served.url, init)).text();
    return served.requests[0].headers['idempotency-key'];
  };
  const keys = [await keyOf(POST), await keyOf(POST), await keyOf({ method: 'DELETE' })];
  assert.equal(new Set(keys.filter((key) => /^[0-9a-f]{32}$/.test(key))).size, 3);
  assert.equal(await keyOf({ ...POST, headers: { 'Idempotency-Key': 'mine' } }), 'mine');
  assert.deepEqual([await keyOf({}), await keyOf({ method: 'HEAD' })], [undefined, undefined]);
});

test('a function decides for each request', async () => {
  const options = { idempotent: (request) => request.method === 'PUT' };
  assertAllEqual(await gives(event(1), [hangUp, OK], options, { ...POST, method: 'PUT' }), 2);
  assert.equal((await fails('', /./, [hangUp, OK], options, POST)).requests.length, 1);
});

test('a request that is lost before its headers, or told to come back, is sent again as it was', async () => {
  const busy = [408, 429, 502, 503, 504].map((status) => ({ status }));
  const requests = await gives(event(1), [hangUp, ...busy, OK], { idempotent, retries: 6 }, POST);
  assertAllEqual(requests, 7);
  assert.deepEqual([requests[0].body, requests[0].headers['content-type']], [POST.body, 'application/json']);
});

test('any other status, and the last busy one, is a response that the app can read', async () => {
  for (const [status, count] of [
    [401, 1],
    [500, 1],
    [503, 3],
  ]) {
    const served = serveResponses({ status, body: 'why' });
    const response = await resumable({ idempotent, retries: 2 })(served.url, POST);
    assert.deepEqual([response.status, await response.text(), served.requests.length], [status, 'why', count]);
  }
  const { error, requests } = await fails('', /retries are used up/, [hangUp], { idempotent, retries: 2 }, POST);
  assert.deepEqual([error.cause.name, requests.length], ['TypeError', 3]);
});

test('a response that is cut later is replayed, and must be the same answer', async () => {
  assertAllEqual(await gives(events(1, 3), [cut(events(1, 2)), { body: events(1, 3) }], { idempotent }, POST), 2);
  const headers = { 'content-type': 'application/json' };
  await gives('{"a":1}', [cut('{"a', { headers }), { body: '{"a":1}', headers }], { idempotent }, POST);
  await fails(event(1), /not the same answer/, [cut(event(1)), { body: event(2) }], { idempotent }, POST);
});

test('reconnect can renew its token, or choose another request', async () => {
  const renewing = { idempotent, reconnect: () => ({ init: { headers: { authorization: 'new' } } }) };
  const [first, second] = await gives(events(1, 2), [cut(event(1)), { body: events(1, 2) }], renewing, POST);
  assert.deepEqual(second, { ...first, headers: { ...first.headers, authorization: 'new' } });
  const moving = { idempotent, reconnect: () => ({ url: '?rest' }) };
  assert.equal((await gives(events(1, 2), [cut(event(1)), { body: event(2) }], moving, POST))[1].method, 'GET');
});

test('the body of a Request is sent each time, and so is a body that the app has changed since', async () => {
  const responses = [hangUp, cut(event(1)), { body: events(1, 2) }];
  for (const [Class, inner] of [
    [Request, fetch],
    [Request, undefined],
    [rill.Request, undefined],
  ]) {
    const served = serveResponses(...responses);
    const outcome = await outcomeOf(resumable({ idempotent, fetch: inner })(new Class(served.url, POST)));
    assert.deepEqual([outcome, served.requests[0].body], [{ text: events(1, 2) }, POST.body]);
    assertAllEqual(served.requests, 3);
  }
  for (const [body, change] of [
    [Buffer.from('a=1'), (it) => it.fill(0)],
    [new URLSearchParams('a=1'), (it) => it.set('a', 2)],
  ]) {
    const pending = gives(events(1, 2), responses, { idempotent }, { method: 'POST', body });
    change(body);
    assert.deepEqual(
      (await pending).map((request) => request.body),
      ['a=1', 'a=1', 'a=1'],
    );
  }
});

test('a stream body is sent only once, and a request that is not valid is not retried', async () => {
  const init = { method: 'POST', body: new Blob(['once']).stream(), duplex: 'half' };
  assert.equal((await fails('', /./, [hangUp, OK], { idempotent }, init)).requests.length, 1);
  const states = [];
  const send = resumable({ idempotent, onState: (state) => states.push(state) });
  await assert.rejects(send(serveResponses(OK).url, { body: 'a GET has none' }), TypeError);
  assert.deepEqual(states, []);
});

test('an abort ends it before the headers, while it waits, and in an error response', async () => {
  for (const planned of [() => {}, hangUp, hang('why', { status: 500 })]) {
    const [served, controller] = [serveResponses(planned), new AbortController()];
    const outcome = outcomeOf(
      resumable({ idempotent, retryDelay: 3e6 })(served.url, { ...POST, signal: controller.signal }),
    );
    await until(() => served.requests.length === 1);
    await new Promise((resolve) => setTimeout(resolve, 30));
    controller.abort('enough');
    assert.equal((await outcome).error, 'enough');
    await until(() => served.open === 0);
    assert.deepEqual([served.requests.length, getEventListeners(controller.signal, 'abort').length], [1, 0]);
  }
});
