// What every transport must do with a response.
import { BINARY, client, EVENTS, GATE, STREAMING } from '../support/client.js';
import { drain, equal, hex, ok, pattern, random, reasonOf, rejects, sleep, unhex } from '../support/harness.js';

const text = (bytes) => new TextDecoder().decode(bytes);

export default function streaming(test, context) {
  const { fetch, origin, transport, rill } = context;
  const { script } = client(context);
  const twoParts = (plan) => script({ headers: EVENTS, steps: [{ text: 'first' }, GATE, { text: 'second' }], ...plan });

  for (const gzip of [false, true]) {
    test(`gives a chunk while the server is still sending${gzip ? ', gzipped' : ''}`, async () => {
      const endpoint = twoParts({ gzip });
      const response = await fetch(endpoint.url, STREAMING);
      ok(response instanceof rill.Response && response.body instanceof ReadableStream);
      const reader = response.body.getReader();
      equal(text((await reader.read()).value), 'first');
      equal((await endpoint.state()).finished, undefined);
      await endpoint.open();
      equal(text(await drain(reader)), 'second');
    });
  }

  test('iterates with for await, and a break stops the request', async () => {
    const endpoint = twoParts();
    const seen = [];
    for await (const chunk of (await fetch(endpoint.url, STREAMING)).body) {
      seen.push(text(chunk));
      break;
    }
    equal(seen, ['first']);
    ok(await endpoint.saw('dropped'));
  });

  test('reports the status, headers and URL', async () => {
    const endpoint = script({
      status: 418,
      headers: { 'x-one': 'a', 'x-two': ['b', 'c'], 'x-empty': '' },
      steps: [{ text: 'teapot' }],
    });
    const response = await fetch(`${endpoint.url}#part`);
    const { status, ok: success, redirected, type, url, headers } = response;
    equal([status, success, redirected, type, url], [418, false, false, 'basic', endpoint.url]);
    equal(
      [headers.get('X-One'), headers.get('x-two'), headers.get('x-empty'), headers.get('x-none')],
      ['a', 'b, c', '', null],
    );
    equal(await response.text(), 'teapot');
    await rejects(Promise.resolve().then(() => headers.set('a', 'b')));
  });

  for (const [name, digits] of Object.entries({
    'an empty body': '',
    'one byte': '41',
    'one high byte': 'ff',
    'the start of a byte-order mark': 'efbb',
    'all 256 bytes': hex(new Uint8Array(256).map((_, index) => index)),
    'ASCII and then binary': `${'61'.repeat(300)}80ff000d0a`,
    'Shift JIS': '82b182f182c982bf82cd',
    'a UTF-8 BOM alone': 'efbbbf',
    'a UTF-8 BOM and one letter': 'efbbbf41',
    'BOM-prefixed ASCII': `efbbbf${'612c62'.repeat(20)}`,
    'BOM-prefixed UTF-8': 'efbbbf41c3a9e282acf09f9880efbbbf0d0a',
    'BOM-prefixed UTF-8 with a real U+FFFD': 'efbbbf4142efbfbd43',
    'BOM-prefixed UTF-16LE': 'fffe41004200e900ac203dd800de',
    'BOM-prefixed UTF-16BE': 'feff0041004200e920acd83dde00',
    'BOM-prefixed UTF-16 of ASCII alone': 'fffe410042004300',
  })) {
    test(`delivers ${name} exactly`, async () => {
      for (const length of [{}, { 'content-length': digits.length / 2 }]) {
        const endpoint = script({
          headers: { 'content-type': 'text/csv; charset=utf-8', ...length },
          steps: digits ? [{ hex: digits }] : [],
        });
        equal(await drain((await fetch(endpoint.url)).body), unhex(digits));
      }
    });
  }

  test('keeps the BOM of a gzipped file', async () => {
    const digits = `efbbbf${'612c620a'.repeat(50)}`;
    equal(await (await fetch(script({ gzip: 'whole', steps: [{ hex: digits }] }).url)).bytes(), unhex(digits));
  });

  test('delivers any bytes in any packets, or names the byte-order mark', async () => {
    const { pick, times, cut } = random(7);
    const cases = Array.from({ length: 18 }, (_, index) => {
      const bom = ['', '', 'efbbbf', 'efbbbf', 'fffe', 'feff'][index % 6];
      const whole = ['41', '0a', 'c3a9', 'e282ac', 'f09f9880'];
      const damaged = index >= 9;
      return {
        bom,
        damaged,
        bytes: unhex(
          `${bom}4142${times(6, () => pick(damaged ? [...whole, 'ff', 'f09f98', '00d8'] : whole)).join('')}`,
        ),
      };
    });
    const check = async ({ bom, damaged, bytes }) => {
      const steps = cut(bytes).flatMap((chunk) => [{ hex: hex(chunk) }, { wait: 55 }]);
      const outcome = await drain((await fetch(script({ headers: BINARY, steps }).url)).body).catch((error) => error);
      const mayFail = transport === 'xhr' && bom && (damaged || bom !== 'efbbbf');
      if (mayFail && outcome instanceof TypeError) ok(/byte-order mark/.test(outcome.message), outcome.message);
      else equal(outcome, bytes, outcome.message);
    };
    await Promise.all(cases.map(check));
  });

  test('joins characters that are split across packets', async () => {
    const steps = ['6161616161c3', 'a9f09f', '98', '80e2', '82ac'].flatMap((digits) => [{ hex: digits }, { wait: 60 }]);
    equal(await (await fetch(script({ headers: EVENTS, steps }).url, STREAMING)).text(), 'aaaaaé😀€');
  });

  test('delivers a large binary body', async () => {
    const size = context.slow ? 300_000 : 6_000_000;
    equal(await drain((await fetch(script({ steps: [{ fill: size }] }).url)).body), pattern(size));
  });

  test('has no body for 204, 205 and HEAD', async () => {
    for (const [status, method] of [
      [204, 'GET'],
      [205, 'GET'],
      [200, 'HEAD'],
    ]) {
      const response = await fetch(script({ status, headers: { 'content-length': method === 'HEAD' ? 10 : 0 } }).url, {
        method,
      });
      equal([response.status, response.body, await response.text(), response.bodyUsed], [status, null, '', false]);
    }
  });

  test('gives each clone the whole stream, and stops only when all have cancelled', async () => {
    const endpoint = twoParts();
    const response = await fetch(endpoint.url, STREAMING);
    const [first, second, third] = [response.clone(), response.clone(), response.clone()];
    await third.body.cancel();
    await endpoint.open();
    equal(
      [await response.text(), text(await drain(first.body)), (await second.blob()).size],
      ['firstsecond', 'firstsecond', 11],
    );

    const other = twoParts();
    const original = await fetch(other.url, STREAMING);
    // A Firefox worker's own fetch can lose an abort that comes between the headers and the first bytes.
    const twin = original.clone().body.getReader();
    await twin.read();
    await Promise.all([twin.cancel(), original.body.cancel()]);
    ok(await other.saw('dropped'));
  });

  test('fails a body that is shorter than its Content-Length', async () => {
    const endpoint = twoParts({
      headers: { ...EVENTS, 'content-length': 100 },
      steps: [{ text: 'first' }, GATE, { cut: true }],
    });
    const response = await fetch(endpoint.url, STREAMING);
    const outcomes = [rejects(response.clone().text()), rejects(drain(response.body))];
    await endpoint.open();
    await Promise.all(outcomes);
  });

  test(
    context.hidesCuts
      ? 'ends a cut chunked body as the engine reports it: complete'
      : 'fails a chunked body whose connection is lost',
    async () => {
      const endpoint = twoParts({ steps: [{ text: 'first' }, GATE, { cut: true }] });
      const reader = (await fetch(endpoint.url, STREAMING)).body.getReader();
      equal(text((await reader.read()).value), 'first');
      await endpoint.open();
      if (context.hidesCuts) equal((await reader.read()).done, true);
      else await rejects(reader.read());
    },
  );

  test('rejects with a TypeError when no response comes', () => rejects(fetch(`${origin}/hang-up`)));

  test('rejects, and does not throw, for an aborted signal or bad arguments', async () => {
    const controller = new AbortController();
    controller.abort();
    const endpoint = script({});
    await rejects(fetch(endpoint.url, { signal: controller.signal }), 'AbortError');
    for (const call of [
      fetch(),
      fetch(endpoint.url, { method: 'a b' }),
      fetch(endpoint.url, { signal: {} }),
      fetch(endpoint.url, 3),
    ])
      await rejects(call);
    equal((await endpoint.state()).requests, 0);
  });

  /** A controller whose signal counts its listeners, and the reason that its abort will give. */
  function watched() {
    const controller = new AbortController();
    const { signal } = controller;
    const [add, remove, listeners] = [signal.addEventListener, signal.removeEventListener, new Set()];
    signal.addEventListener = (type, listener) => {
      listeners.add(listener);
      return add.call(signal, type, listener);
    };
    signal.removeEventListener = (type, listener) => {
      listeners.delete(listener);
      return remove.call(signal, type, listener);
    };
    const isReason = (error) =>
      ok('reason' in signal ? error === signal.reason : error.name === 'AbortError', `got ${error}`);
    return { signal, listeners, isReason, abort: () => controller.abort(new RangeError('stop')) };
  }

  test('aborts before the headers', async () => {
    const [endpoint, { signal, listeners, abort, isReason }] = [script({ hold: true }), watched()];
    const outcome = reasonOf(fetch(endpoint.url, { signal }));
    await endpoint.saw('requests');
    equal(listeners.size, 1);
    abort();
    isReason(await outcome);
    ok(await endpoint.saw('dropped'));
    equal(listeners.size, 0);
  });

  test('aborts in mid-body, through a Request too', async () => {
    const [endpoint, { signal, listeners, abort, isReason }] = [twoParts(), watched()];
    const reader = (await fetch(new rill.Request(endpoint.url, { signal, ...STREAMING }))).body.getReader();
    await reader.read();
    const outcomes = [reader.read(), reader.read(), reader.closed].map(reasonOf);
    abort();
    (await Promise.all(outcomes)).forEach(isReason);
    ok(await endpoint.saw('dropped'));
    equal(listeners.size, 0);
  });

  test('removes its listener at the end of an unread body, which an abort still fails', async () => {
    const [endpoint, { signal, listeners, abort, isReason }] = [
      script({ steps: [{ text: 'unread body' }] }),
      watched(),
    ];
    const response = await fetch(endpoint.url, { signal });
    const twin = response.clone();
    while (listeners.size > 0) await sleep(10);
    abort();
    isReason(await reasonOf(response.text()));
    isReason(await reasonOf(twin.body.getReader().read()));
  });

  if (transport === 'host' && !context.buffersAll) {
    test('reads no faster than the app does', async () => {
      const endpoint = script({ headers: BINARY, steps: [{ fill: 400_000_000 }] });
      const reader = (await fetch(endpoint.url)).body.getReader();
      await reader.read();
      let [before, now] = [-1, 0];
      while (now !== before) {
        await sleep(200);
        [before, now] = [now, (await endpoint.state()).written];
      }
      ok(now < 200_000_000, `the server wrote ${now} bytes`);
      await reader.cancel();
      ok(await endpoint.saw('dropped'));
    });
  }

  if (transport !== 'host') {
    test('ends a request whose unread bytes pass the limit, but not one that is read', async () => {
      const limited = rill.createFetch({ transport, maxUnreadBytes: 20_000 });
      const flood = script({ headers: EVENTS, steps: [{ text: 'start' }, GATE, { fill: 60_000, ascii: true }, GATE] });
      const response = await limited(flood.url, STREAMING);
      await flood.open();
      ok(await flood.saw('dropped'));
      await rejects(response.text(), 'TypeError', /maxUnreadBytes/);

      const read = script({ headers: EVENTS, steps: [{ text: 'start' }, GATE, { fill: 60_000, ascii: true }] });
      const whole = (await limited(read.url, STREAMING)).text();
      await read.open();
      equal((await whole).length, 60_005);
    });
  }
}
