// msw's setupServer, which wraps both fetch and XMLHttpRequest.
import { client, EVENTS, GATE } from '../../../../support/client.js';
import { drain, equal, ok, unhex } from '../../../../support/harness.js';

/** What msw needs in order to load. React Native's whole start-up would set the first. */
function addGlobalsForMsw() {
  globalThis.navigator = { product: 'ReactNative' };
  require('react-native-url-polyfill/auto');
  globalThis.Event = require('react-native/src/private/webapis/dom/events/Event').default;
  globalThis.EventTarget = require('react-native/src/private/webapis/dom/events/EventTarget').default;
  globalThis.MessageEvent = require('react-native/src/private/webapis/html/events/MessageEvent').default;
  globalThis.BroadcastChannel = class extends EventTarget {};
}

/** `order` says when this package loads: 'first', or 'last', when msw is already listening. */
export default function msw(test, { origin, order }) {
  addGlobalsForMsw();
  if (order === 'first') require('rill-fetch/auto');
  else Object.assign(globalThis, require('text-encoding'), require('web-streams-polyfill'));
  const { http, HttpResponse, passthrough, setupServer } = require('../../../../../build/msw.js');
  const server = setupServer(
    http.get(`${origin}/mocked`, () => HttpResponse.text('mocked', { status: 201 })),
    http.post(`${origin}/echo`, () => passthrough()),
  );
  server.listen({ onUnhandledRequest: 'bypass' });
  if (order === 'last') require('rill-fetch/auto');
  const { script, echo } = client({ origin, fetch: (...given) => fetch(...given) });

  async function streams(init) {
    const endpoint = script({ headers: EVENTS, steps: [{ hex: 'c3a9' }, GATE, { hex: '62' }] });
    const reader = (await fetch(endpoint.url, init)).body.getReader();
    equal((await reader.read()).value, unhex('c3a9'));
    await endpoint.open();
    equal(await drain(reader), unhex('62'));
  }

  test('a handler answers', async () => {
    const response = await fetch(`${origin}/mocked`);
    equal(response.status, 201);
    // msw copies a response by its `body`, which the built-in class that it then extends does not have.
    equal(await response.text(), order === 'first' ? 'mocked' : '');
  });

  test('a request that a handler passes on is sent whole, and msw meets it once', async () => {
    let met = 0;
    server.events.on('request:start', () => met++);
    const seen = await echo({ method: 'POST', body: 'é', headers: { authorization: 'Bearer 1' } });
    equal([seen.text, seen.headers.authorization, met], ['é', 'Bearer 1', 1]);
  });

  test('a request with no handler streams', () => streams({ headers: { accept: 'text/event-stream' } }));

  test('a tool that patches XMLHttpRequest still sees what msw passes on', async () => {
    const { send } = XMLHttpRequest.prototype;
    XMLHttpRequest.prototype.send = function (body) {
      this.setRequestHeader('x-trace', '1');
      send.call(this, body);
    };
    const seen = await echo().finally(() => Object.assign(XMLHttpRequest.prototype, { send }));
    equal(seen.headers['x-trace'], '1');
  });

  test('a later install() goes beneath msw, and stays when msw closes', async () => {
    require('rill-fetch').install({ textStreaming: true });
    equal((await fetch(`${origin}/mocked`)).status, 201);
    await streams();
    server.close();
    ok((await fetch(`${origin}/mocked`)).status !== 201);
    await streams();
  });
}
