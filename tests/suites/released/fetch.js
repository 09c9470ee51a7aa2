// Part of a program written against the docs of release 0.1.0. Do not change it to suit a later one.
import 'rill-fetch/auto';
import * as main from 'rill-fetch';
import * as plain from 'rill-fetch/js';
import { client, EVENTS, GATE } from '../../support/client.js';
import { drain, equal, ok, rejects, sleep, throws, unhex } from '../../support/harness.js';

/** `transport` is the one to ask for by name, which is `'host'`, `'xhr'` or `'react-native'`. */
export default function fetching(test, { origin, transport }) {
  const { script } = client({ origin, fetch: main.fetch });
  const fetch = main.createFetch({ transport });
  const echo = async (init, ask = fetch, query = '') => (await ask(`${origin}/echo${query}`, init)).json();
  const ACCEPT_EVENTS = { headers: { Accept: 'text/event-stream' } };

  for (const [name, ask] of Object.entries({
    'the global fetch': (...given) => globalThis.fetch(...given),
    'rill-fetch': main.fetch,
    'rill-fetch/js': plain.fetch,
    "transport: 'auto'": main.createFetch({ transport: 'auto' }),
    [`transport: '${transport}'`]: fetch,
  })) {
    test(`${name} streams`, async () => {
      const reply = script({ headers: EVENTS, steps: [{ text: 'first' }, GATE, { text: 'é' }] });
      const reader = (await ask(reply.url, ACCEPT_EVENTS)).body.getReader();
      equal(new TextDecoder().decode((await reader.read()).value), 'first');
      await reply.open();
      equal(await drain(reader), unhex('c3a9'));
    });
  }

  for (const [name, rill] of Object.entries({ 'rill-fetch': main, 'rill-fetch/js': plain })) {
    test(`${name} has the three classes`, async () => {
      const headers = new rill.Headers({ 'X-Key': 'k' });
      const request = new rill.Request(`${origin}/echo`, { method: 'PUT', headers, body: 'é' });
      const response = await rill.createFetch()(request);
      const { method, text, headers: sent } = await response.clone().json();
      equal(
        [response instanceof rill.Response, response.ok, method, text, sent['x-key']],
        [true, true, 'PUT', 'é', 'k'],
      );
      equal(await rill.Response.json([1]).text(), '[1]');
    });

    test(`install() of ${name} is forced, takes options and is undone`, async () => {
      const before = globalThis.fetch;
      const undo = rill.install({ force: true, transport, cacheBusting: false });
      const seen = [
        globalThis.Headers === rill.Headers,
        globalThis.Request === rill.Request,
        globalThis.Response === rill.Response,
      ];
      const { url } = await echo({ cache: 'no-store' }, globalThis.fetch).finally(undo);
      equal([seen, url, globalThis.fetch === before], [[true, true, true], '/echo', true]);
    });
  }

  test('a bad option of createFetch throws a TypeError', () => {
    for (const options of [{ transport: 'pigeon' }, { maxUnreadBytes: -1 }]) throws(() => main.createFetch(options));
  });

  test('progress ends on the final count, within progressCount and progressInterval', async () => {
    for (const limit of [{ progressCount: 2 }, { progressInterval: 3_600_000 }]) {
      const [sent, received] = [[], []];
      const reply = script({ headers: { 'content-length': 300_000 }, steps: [{ fill: 300_000 }] });
      const init = {
        onUploadProgress: (count) => sent.push(count),
        onDownloadProgress: (count) => received.push(count),
      };
      const request = new main.Request(reply.url, { method: 'POST', body: new Uint8Array(200_000), ...init, ...limit });
      await (await fetch(request)).arrayBuffer();
      ok(sent.length <= 2 && received.length <= 2);
      equal(
        [sent.pop(), received.pop()],
        [
          { loaded: 200_000, total: 200_000 },
          { loaded: 300_000, total: 300_000 },
        ],
      );
    }
  });

  test('a stream is a body', async () => {
    const body = new main.Response('streamed').body;
    equal((await echo({ method: 'POST', body, duplex: 'half' })).text, 'streamed');
  });

  test('a redirect is followed, refused or handed over', async () => {
    const url = `${origin}/redirect?to=/echo`;
    const followed = await fetch(url);
    equal([followed.redirected, followed.url], [true, `${origin}/echo`]);
    await rejects(fetch(url, { redirect: 'error' }));
    equal((await fetch(url, { redirect: 'manual' })).ok, false);
  });

  test('the options that every transport takes are taken', async () => {
    const init = {
      credentials: 'include',
      mode: 'same-origin',
      cache: 'force-cache',
      keepalive: false,
      priority: 'low',
    };
    equal((await echo(init, fetch, '?options')).url, '/echo?options');
  });

  test('an abort and a failure have their documented errors', async () => {
    const controller = new AbortController();
    const pending = fetch(script({ hold: true }).url, { signal: controller.signal });
    controller.abort();
    await rejects(pending, 'AbortError');
    await rejects(
      fetch(`${origin}/hang-up`),
      'TypeError',
      transport === 'host' ? undefined : /^Network request failed/,
    );
  });

  if (transport === 'host') {
    test('integrity is checked', () => rejects(fetch(`${origin}/echo`, { integrity: `sha256-${'A'.repeat(43)}=` })));
    return;
  }

  test('an option that cannot be kept is refused', async () => {
    await rejects(fetch(`${origin}/echo`, { integrity: 'sha256-x' }));
    await rejects(fetch(`${origin}/echo`, { cache: 'only-if-cached', mode: 'same-origin' }));
  });

  test('cache-busting spares a signed URL', async () => {
    for (const cache of ['no-store', 'no-cache'])
      ok(/^\/echo\?a=1&_=\d+$/.test((await echo({ cache }, fetch, '?a=1')).url));
    equal((await echo({ cache: 'no-store' }, fetch, '?sig=1')).url, '/echo?sig=1');
    equal((await echo({ cache: 'reload' })).headers.pragma, 'no-cache');
  });

  test('maxUnreadBytes stops a body that nobody reads, and Infinity lifts it', async () => {
    const unread = async (maxUnreadBytes, ending) => {
      const reply = script({ headers: EVENTS, steps: [{ fill: 5000, ascii: true }, ...ending] });
      const response = await main.createFetch({ transport, maxUnreadBytes })(reply.url, ACCEPT_EVENTS);
      await reply.saw(ending.length > 0 ? 'dropped' : 'finished').then(() => sleep(50));
      return response.text();
    };
    await rejects(unread(1000, [GATE]), 'TypeError', /maxUnreadBytes/);
    equal((await unread(Infinity, [])).length, 5000);
  });
}
