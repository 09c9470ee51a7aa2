// rill-fetch/resume under tRPC's real client, against its real server. The built-in fetch is the control.
// Subscriptions go through the `eventsource` package, which takes a fetch and reconnects by itself.
// Apps: libraries
// Only with --all: it needs the libraries.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { countTo, FETCHES, requireLibrary, until } from '../support/real-peers.mjs';
import { startRelay } from '../support/relay.mjs';
import { startServer } from '../support/server.mjs';

const { createTRPCClient, httpBatchStreamLink, httpSubscriptionLink } = requireLibrary('@trpc/client');
const { initTRPC, tracked } = requireLibrary('@trpc/server');
const { createHTTPHandler } = requireLibrary('@trpc/server/adapters/standalone');
const { EventSource } = requireLibrary('eventsource');

/** Serves a feed of the numbers up to `feed.last`, which ends once `feed.isComplete` is set. */
async function startFeed(t, { ping } = {}) {
  const feed = { last: 0, isComplete: false, liveSubscriptions: 0 };
  async function* numbersAfter(start, signal) {
    for (let next = start + 1; ; next++) {
      await until(t, () => next <= feed.last || feed.isComplete || signal.aborted).catch(() => {});
      if (next > feed.last || signal.aborted) return;
      yield next;
    }
  }
  const { router, procedure } = initTRPC.create({ sse: { ping } });
  const resumed = procedure.input((input) => Number(input?.lastEventId ?? 0));
  const routes = router({
    numbers: resumed.subscription(async function* ({ input, signal }) {
      for await (const number of numbersAfter(input, signal)) yield tracked(String(number), number);
    }),
    // tRPC sends these untracked events with an empty id, each followed by an event that repeats the last id.
    withTyping: resumed.subscription(async function* ({ input, signal }) {
      for await (const number of numbersAfter(input, signal)) yield* [tracked(String(number), number), 'a', 'a'];
    }),
    live: procedure.subscription(({ signal }) => {
      feed.liveSubscriptions++;
      return numbersAfter(feed.last, signal);
    }),
    streamed: procedure.query(({ signal }) => numbersAfter(0, signal)),
  });
  const upstream = await startServer({ '/api/*': createHTTPHandler({ router: routes, basePath: '/api/' }) });
  t.after(upstream.close);
  return Object.assign(feed, { relay: await startRelay(t, upstream.origin) });
}

/** `seen.connections` counts the client's own requests, and so not those that a resumable fetch adds. */
function subscribe(t, { relay }, fetch, name = 'numbers') {
  const seen = { values: [], connections: 0, pings: 0, isStarted: false };
  class Watched extends EventSource {
    constructor(...args) {
      super(...args);
      this.addEventListener('ping', () => seen.pings++);
    }
  }
  function counted(url, init) {
    seen.connections++;
    return fetch(url, init);
  }
  const url = `${relay.origin}/api`;
  const link = httpSubscriptionLink({ url, EventSource: Watched, eventSourceOptions: { fetch: counted } });
  seen.completed = new Promise((onStopped, onError) => {
    const subscription = createTRPCClient({ links: [link] })[name].subscribe(undefined, {
      onStarted: () => (seen.isStarted = true),
      onData: (value) => seen.values.push(value.data ?? value),
      onStopped,
      onError,
    });
    t.after(() => subscription.unsubscribe());
  });
  return seen;
}

async function complete(feed, seen, last) {
  Object.assign(feed, { last, isComplete: true });
  await seen.completed;
  return seen.values;
}

describe('tRPC', { concurrency: true, timeout: 120_000 }, () => {
  for (const [name, makeFetch] of Object.entries(FETCHES)) {
    const connections = makeFetch() === fetch ? 2 : 1;

    test(`with ${name}, tracked events arrive once each through a cut`, async (t) => {
      const feed = Object.assign(await startFeed(t), { last: 40 });
      const seen = subscribe(t, feed, makeFetch());
      await until(t, () => seen.values.length === 40);
      feed.relay.cut();
      assert.deepEqual([await complete(feed, seen, 80), seen.connections], [countTo(80), connections]);
      assert.equal(feed.relay.requests[1].headers['last-event-id'], '40');
    });

    test(`with ${name}, a cut after the opening event, which has no id, loses nothing`, async (t) => {
      const feed = await startFeed(t);
      const seen = subscribe(t, feed, makeFetch());
      await until(t, () => seen.isStarted);
      feed.relay.cut();
      assert.deepEqual([await complete(feed, seen, 3), seen.connections], [countTo(3), connections]);
    });

    for (const last of [0, 2]) {
      test(`with ${name}, a cut after ${last} events and 40 pings loses nothing`, async (t) => {
        const feed = Object.assign(await startFeed(t, { ping: { enabled: true, intervalMs: 10 } }), { last });
        const seen = subscribe(t, feed, makeFetch());
        await until(t, () => seen.pings >= 40 && seen.values.length === last);
        feed.relay.cut();
        assert.deepEqual([await complete(feed, seen, 5), seen.connections], [countTo(5), connections]);
      });
    }

    test(`with ${name}, equal untracked events between tracked ones all arrive`, async (t) => {
      const feed = Object.assign(await startFeed(t), { last: 2 });
      const seen = subscribe(t, feed, makeFetch(), 'withTyping');
      await until(t, () => seen.values.length === 6);
      feed.relay.cut();
      const expected = countTo(4).flatMap((number) => [number, 'a', 'a']);
      assert.deepEqual([await complete(feed, seen, 4), seen.connections], [expected, connections]);
    });

    test(`with ${name}, a streamed query arrives as it is written, and fails at a cut`, async (t) => {
      const feed = Object.assign(await startFeed(t), { last: 1 });
      const links = [httpBatchStreamLink({ url: `${feed.relay.origin}/api`, fetch: makeFetch() })];
      const numbers = (await createTRPCClient({ links }).streamed.query())[Symbol.asyncIterator]();
      assert.equal((await numbers.next()).value, 1);
      feed.relay.cut();
      await assert.rejects(numbers.next());
      assert.equal(feed.relay.requests.length, 1);
    });
  }

  test('a live feed with no ids fails at the first new event after a cut, so the client reconnects', async (t) => {
    const feed = await startFeed(t);
    const seen = subscribe(t, feed, FETCHES['a resumable fetch'](), 'live');
    await until(t, () => feed.liveSubscriptions === 1);
    feed.last = 5;
    await until(t, () => seen.values.length === 5);
    feed.relay.cut();
    await until(t, () => feed.liveSubscriptions === 2);
    feed.last = 6;
    await until(t, () => feed.liveSubscriptions === 3);
    assert.deepEqual([await complete(feed, seen, 8), seen.connections], [[1, 2, 3, 4, 5, 7, 8], 2]);
  });

  test('stallTimeout recovers from a stall, which the client does not by default', async (t) => {
    const runs = [];
    for (const makeFetch of Object.values(FETCHES)) {
      const feed = Object.assign(await startFeed(t), { last: 2 });
      const seen = subscribe(t, feed, makeFetch({ stallTimeout: 2000 }));
      await until(t, () => seen.values.length === 2);
      feed.relay.stall();
      runs.push({ seen, values: complete(feed, seen, 4) });
    }
    const [control, resumable] = runs;
    assert.deepEqual([await resumable.values, control.seen.values], [countTo(4), countTo(2)]);
  });
});
