// rill-fetch/resume under the real client of MCP's SDK, against its real server. The built-in fetch is the control.
// The client resumes by itself, so a resumable fetch must change nothing, except to notice a stall.
// Apps: libraries
// Only with --all: it needs the libraries.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { countTo, FETCHES, requireLibrary, until } from '../support/real-peers.mjs';
import { startRelay } from '../support/relay.mjs';
import { startServer } from '../support/server.mjs';

const sdk = (path) => requireLibrary(`@modelcontextprotocol/sdk/${path}.js`);
const { Client } = sdk('client/index');
const { StreamableHTTPClientTransport } = sdk('client/streamableHttp');
const { McpServer } = sdk('server/mcp');
const { StreamableHTTPServerTransport } = sdk('server/streamableHttp');
const { LoggingMessageNotificationSchema } = sdk('types');

/** The SDK leaves the storage of events to the app. An event's id is its index. */
function eventStore() {
  const events = [];
  return {
    storeEvent: async (stream, message) => String(events.push({ stream, message }) - 1),
    async replayEventsAfter(lastId, { send }) {
      const { stream } = events[lastId];
      for (let id = Number(lastId) + 1; id < events.length; id++) {
        if (events[id].stream === stream) await send(String(id), events[id].message);
      }
      return stream;
    },
  };
}

/** Connects a client to a server of its own. Its tool reports progress 1 to 40, waits for `finish`, and goes to 80. */
async function connect(t, fetch) {
  const session = { calls: 0, progress: [], logs: [], isListening: false };
  const finished = new Promise((resolve) => (session.finish = resolve));
  const server = new McpServer({ name: 'server', version: '1' }, { capabilities: { logging: {} } });
  server.registerTool('count', {}, async ({ sendNotification, _meta: { progressToken }, closeSSEStream }) => {
    session.calls++;
    session.closeStream = closeSSEStream;
    for (const progress of countTo(80)) {
      if (progress === 41) await finished;
      await sendNotification({ method: 'notifications/progress', params: { progressToken, progress } });
    }
    // The client drops progress that it handles after the result.
    await until(t, () => session.progress.length >= 80);
    return { content: [{ type: 'text', text: 'counted 小川' }] };
  });
  const options = { sessionIdGenerator: () => 'session', eventStore: eventStore(), retryInterval: 10 };
  const transport = new StreamableHTTPServerTransport(options);
  await server.connect(transport);
  const upstream = await startServer({ '/api/mcp': (request, response) => transport.handleRequest(request, response) });
  const relay = await startRelay(t, upstream.origin);

  const client = new Client({ name: 'client', version: '1' });
  client.setNotificationHandler(LoggingMessageNotificationSchema, ({ params }) => session.logs.push(params.data));
  t.after(() => client.close().finally(() => server.close().finally(upstream.close)));
  async function watched(url, init) {
    const response = await fetch(url, init);
    if (init.method === 'GET') session.isListening = true;
    return response;
  }
  await client.connect(new StreamableHTTPClientTransport(new URL('/api/mcp', relay.origin), { fetch: watched }));
  await until(t, () => session.isListening);

  const onprogress = ({ progress }) => session.progress.push(progress);
  return Object.assign(session, {
    relay,
    call: () => client.callTool({ name: 'count' }, undefined, { onprogress }),
    async log(numbers) {
      for (const data of numbers) await server.sendLoggingMessage({ level: 'info', data });
    },
  });
}

async function checkCall(t, session, interrupt) {
  const result = session.call();
  await until(t, () => session.progress.length === 40);
  interrupt();
  session.finish();
  assert.equal((await result).content[0].text, 'counted 小川');
  assert.deepEqual([session.progress, session.calls], [countTo(80), 1]);
}

async function checkNotifications(t, session, interrupt) {
  await session.log(countTo(40));
  await until(t, () => session.logs.length === 40);
  interrupt();
  await session.log(countTo(80).slice(40));
  await until(t, () => session.logs.includes(80));
  assert.deepEqual(session.logs, countTo(80));
}

for (const [name, makeFetch] of Object.entries(FETCHES)) {
  describe(`with ${name}`, { concurrency: true, timeout: 120_000 }, () => {
    test('a tool runs once and reports each step once, through a cut', async (t) => {
      const session = await connect(t, makeFetch());
      await checkCall(t, session, session.relay.cut);
    });

    test('a server may close a stream to make the client poll', async (t) => {
      const session = await connect(t, makeFetch());
      await checkCall(t, session, () => session.closeStream());
    });

    test("the server's notifications arrive once each, through a cut", async (t) => {
      const session = await connect(t, makeFetch());
      await checkNotifications(t, session, session.relay.cut);
    });
  });
}

describe('stallTimeout recovers from a stall, which the client alone does not', { concurrency: true }, () => {
  for (const [name, check] of Object.entries({ 'a tool call': checkCall, notifications: checkNotifications })) {
    test(name, { timeout: 120_000 }, async (t) => {
      const [control, session] = await Promise.all(
        Object.values(FETCHES).map((makeFetch) => connect(t, makeFetch({ stallTimeout: 3000 }))),
      );
      const stalled = new Promise((resolve) => {
        check(t, control, () => resolve(control.relay.stall())).catch(() => {});
      });
      await stalled;
      await check(t, session, session.relay.stall);
      assert.equal(control.progress.length + control.logs.length, 40);
    });
  }
});
