// Checks that a response arrives while the server is still sending it.
import type { Check, Context } from './context';
import { expectEqual } from './expect';
import { expectNumberedEvents, readLines } from './lines';
import { EVENT_STREAM, remoteResponse } from './remote';

/** The server sends one line and then waits, so the line can arrive only if nothing holds it back. */
async function timeToFirstLine(context: Context, line: string, type?: 'application/x-ndjson'): Promise<string> {
  const remote = await remoteResponse(context, { type, first: `${line}\n\n` });
  const startedAt = Date.now();
  const reading = remote.request().then((response) => readLines(response).next());
  expectEqual('The first line', await context.within('the first line', reading), line);
  return `${Date.now() - startedAt} ms`;
}

export const streamingChecks: Check[] = [
  {
    id: 'first-byte',
    title: 'The first event arrives at once',
    run: (context) => timeToFirstLine(context, 'data: first'),
  },
  {
    // iOS is reported to hold back the first 512 bytes of some types.
    id: 'short-line',
    title: 'A short JSON line is not held back',
    run: (context) => timeToFirstLine(context, '{"n":1}', 'application/x-ndjson'),
  },
  {
    id: 'many-events',
    title: '2,000 events arrive in order',
    async run({ fetch, url }) {
      const startedAt = Date.now();
      await expectNumberedEvents(await fetch(url('events?count=2000'), { headers: { Accept: EVENT_STREAM } }), 2000);
      return `${Date.now() - startedAt} ms`;
    },
  },
  {
    // Android runs five requests to a host at a time.
    id: 'parallel',
    title: 'Four streams run at once',
    async run(context) {
      const lines = ['data: a', 'data: b', 'data: c', 'data: d'];
      const remotes = await Promise.all(lines.map((line) => remoteResponse(context, { first: `${line}\n\n` })));
      const reading = Promise.all(remotes.map(async (remote) => readLines(await remote.request()).next()));
      expectEqual('The list of first lines', await context.within('all four streams', reading), lines);
    },
  },
];
