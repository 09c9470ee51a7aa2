// Checks that the app can end a request, and that it learns when the network has ended one.
import type { Fetch, FetchInit } from 'rill-fetch';
import { createResumableFetch } from 'rill-fetch/resume';
import type { Check, Context } from './context';
import { errorOf, expectEqual, expectError, expectTrue } from './expect';
import { readLines } from './lines';
import { remoteResponse } from './remote';

/** Opens a stream, and reads its first event. */
async function openStream(context: Context, options: { init?: FetchInit; length?: number; fetch?: Fetch } = {}) {
  const remote = await remoteResponse(context, { first: 'data: first\n\n', length: options.length });
  const lines = readLines(await remote.request(options.init, options.fetch));
  expectEqual('The first line', await lines.next(), 'data: first');
  return { remote, lines };
}

/** Resolves to the error that the reader gets when the server breaks the connection, if it gets one. */
async function errorAfter(context: Context, cut: 'close' | 'reset', options?: Parameters<typeof openStream>[1]) {
  const { remote, lines } = await openStream(context, options);
  await remote[cut]();
  return context.within('the stream to end', errorOf(lines.rest()));
}

export const interruptionChecks: Check[] = [
  {
    id: 'abort-early',
    title: 'Abort before the headers',
    async run(context) {
      const controller = new AbortController();
      const remote = await remoteResponse(context, {});
      const failure = errorOf(remote.request({ signal: controller.signal }));
      await remote.untilRequested();
      controller.abort();
      await context.within('the connection to close', remote.untilClosed());
      expectError(await failure, 'AbortError');
    },
  },
  {
    id: 'abort-stream',
    title: 'Abort in the middle of a stream',
    async run(context) {
      const controller = new AbortController();
      const { remote, lines } = await openStream(context, { init: { signal: controller.signal } });
      const failure = errorOf(lines.rest());
      controller.abort();
      await context.within('the connection to close', remote.untilClosed());
      expectError(await failure, 'AbortError');
    },
  },
  {
    id: 'cancel',
    title: 'Cancelling the reader closes the connection',
    async run(context) {
      const { remote, lines } = await openStream(context);
      await lines.cancel();
      await context.within('the connection to close', remote.untilClosed());
    },
  },
  {
    id: 'reset',
    title: 'A reset connection is an error',
    run: async (context) => expectError(await errorAfter(context, 'reset'), 'TypeError'),
  },
  {
    id: 'short-body',
    title: 'A body short of its length is an error',
    run: async (context) => expectError(await errorAfter(context, 'close', { length: 1000 }), 'TypeError'),
  },
  {
    // Some platforms report this cut as a complete response. The result says whether this one does.
    id: 'hidden-cut',
    title: 'isLast catches a close between chunks',
    async run(context) {
      const fetch = createResumableFetch({ fetch: context.fetch, isLast: ({ data }) => data === '[DONE]' });
      // A POST is not sent again, so the cut becomes an error.
      expectError(await errorAfter(context, 'close', { fetch, init: { method: 'POST', body: '?' } }), 'TypeError');
      return (await errorAfter(context, 'close')) ? 'also seen without isLast' : 'hidden without isLast';
    },
  },
  {
    id: 'stall',
    title: 'stallTimeout ends a silent stream',
    async run(context) {
      const remote = await remoteResponse(context, { first: 'data: first\n\n' });
      const reading = remote.request({ stallTimeout: 500 }).then((response) => response.text());
      const error = await context.within('the stallTimeout', errorOf(reading));
      expectError(error, 'TypeError');
      expectTrue(String(error).includes('stallTimeout'), `It failed for another reason: ${error}`);
    },
  },
];
