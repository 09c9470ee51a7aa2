// What `reconnect`, `onState` and `onEnd` are told, and renewing a token after a 401 or 403.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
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
} from '../support/resume.mjs';

const POST = { method: 'POST', body: 'asked' };
const bearer = (token) => ({ init: { headers: { authorization: token } } });

test('after a 401 or 403, reconnect is asked once more with the status, and no retry is spent', async () => {
  for (const status of [401, 403]) {
    const asked = [];
    function reconnect({ attempt, error }) {
      asked.push([attempt, error.name, error.status]);
      return error.status ? bearer('new') : undefined;
    }
    const responses = [cut(event(1)), { status }, { body: event(2) }];
    const requests = await gives(events(1, 2), responses, { reconnect, retries: 1 }, bearer('old').init);
    assert.deepEqual(asked, [
      [1, 'TypeError', undefined],
      [2, 'TypeError', status],
    ]);
    assert.deepEqual(sent(requests, 'authorization'), ['old', 'old', 'new']);
    assert.deepEqual(sent(requests, 'last-event-id'), [undefined, '1', '1']);
  }
});

test('a second refusal in a row is final, and so is one that reconnect has no answer to', async () => {
  for (const [answer, count] of [
    [bearer('new'), 3],
    [undefined, 2],
  ]) {
    const options = { reconnect: () => answer };
    const { error, requests } = await fails(event(1), /with status 401/, [cut(event(1)), { status: 401 }], options);
    assert.deepEqual([error.status, requests.length], [401, count]);
  }
});

test('a token can expire more than once in a stream', async () => {
  const responses = [
    cut(event(1)),
    { status: 401 },
    cut(event(2)),
    { status: 401 },
    hangUp,
    { status: 401 },
    { body: event(3) },
  ];
  await gives(events(1, 3), responses, { reconnect: () => bearer('new') });
});

test('onState gets the request, the attempt and the error', async () => {
  const [steps, shown] = [[], new Set()];
  function onState(state, { request, attempt, error }) {
    steps.push([state, attempt, error && (error.status ?? error.name)].join(' ').trim());
    shown.add(request);
  }
  const options = { idempotent: true, onState, onEnd: ({ request }) => shown.add(request) };
  const responses = [cut(event(1)), { status: 503 }, cut(events(1, 2)), { body: events(1, 3) }];
  const requests = await gives(events(1, 3), responses, options, POST);
  assert.deepEqual(steps, [
    'open 0',
    'waiting 1 TypeError',
    'reconnecting 1 TypeError',
    'waiting 2 503',
    'reconnecting 2 503',
    'open 2',
    'waiting 1 TypeError',
    'reconnecting 1 TypeError',
    'open 1',
  ]);
  const [request, ...others] = shown;
  const key = requests[0].headers['idempotency-key'];
  assert.deepEqual([request.headers.get('idempotency-key'), await request.text(), others], [key, 'asked', []]);
});

const read = (pending) => outcomeOf(pending);
const unread = (pending) => pending.catch(() => undefined);
const cancel = async (pending) => (await pending).body.cancel();
async function abortWhileReading(pending, controller) {
  await (await pending).body.getReader().read();
  controller.abort('enough');
}
function abortAtOnce(pending, controller) {
  controller.abort('enough');
  return unread(pending);
}

const ENDS = {
  'a stream that is read to its end': [[cut(event(1)), { body: event(2) }], {}, read, ['done', 200, undefined]],
  'a response that cannot resume': [[{ body: 'a' }], POST, read, ['done', 200, undefined]],
  'a response with no body': [[{ status: 204 }], POST, unread, ['done', 204, undefined]],
  'an error status': [[{ status: 404, body: 'a' }], POST, unread, ['done', 404, undefined]],
  'a failure before the headers': [[hangUp], POST, read, ['failed', undefined, 'TypeError']],
  'a cut that cannot resume': [[cut('a')], POST, read, ['failed', 200, 'TypeError']],
  'a refused reconnect': [[cut(event(1)), { status: 404 }], {}, read, ['failed', 200, 'TypeError']],
  'an abort before the headers': [[() => {}], POST, abortAtOnce, ['aborted', undefined, 'enough']],
  'an abort in the body': [[hang(event(1))], POST, abortWhileReading, ['aborted', 200, 'enough']],
  'a cancel': [[hang(event(1))], {}, cancel, ['aborted', 200, undefined]],
};

for (const [name, [responses, init, use, expected]] of Object.entries(ENDS)) {
  test(`onEnd is called once for ${name}`, async () => {
    const [served, controller, ends] = [serveResponses(...responses), new AbortController(), []];
    function onEnd({ request, response, reason, error }) {
      ends.push([request.url, reason, response?.status, error?.name ?? error]);
    }
    await use(resumable({ onEnd })(served.url, { ...init, signal: controller.signal }), controller);
    await sleep(10);
    controller.abort('too late');
    assert.deepEqual(ends, [[served.url, ...expected]]);
  });
}

test('a callback that throws is reported, and the stream is not affected', async (t) => {
  const reported = t.mock.method(console, 'error', () => {});
  const thrower = () => assert.fail('mine');
  await gives(events(1, 2), [cut(event(1)), { body: event(2) }], { onState: thrower, onEnd: thrower });
  assert.equal(reported.mock.callCount(), 5);
});

test('an abort from inside onState sends no further request', async () => {
  const [served, controller] = [serveResponses(cut(event(1)), { body: event(2) }), new AbortController()];
  const onState = (state) => state === 'reconnecting' && controller.abort('enough');
  const outcome = await outcomeOf(resumable({ onState })(served.url, { signal: controller.signal }));
  await sleep(50);
  assert.deepEqual([outcome, served.requests.length], [{ text: event(1), error: 'enough' }, 1]);
});
