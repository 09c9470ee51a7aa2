// What only a browser has: origins, cookies and XMLHttpRequest.
import { BINARY, client, EVENTS, GATE } from '../support/client.js';
import { drain, equal, ok, pattern, rejects, unhex } from '../support/harness.js';

export default function browser(test, context) {
  const { fetch, otherOrigin, transport } = context;
  const { echo, script } = client(context);

  test('resolves a relative URL against the page', async () => {
    equal((await (await fetch('/a/../echo?q')).json()).url, '/echo?q');
  });

  test('reads a data: URL and a blob: URL, with no cache-busting', async () => {
    equal(
      await (await fetch('data:text/plain,hello%20there', { cache: 'no-store', credentials: 'omit' })).text(),
      'hello there',
    );
    equal(
      await (await fetch(URL.createObjectURL(new Blob([pattern(999)])), { cache: 'no-store' })).bytes(),
      pattern(999),
    );
  });

  test('streams binary', async () => {
    const endpoint = script({ headers: BINARY, steps: [{ hex: '00ff80fe01' }, GATE, { hex: 'efbbbf' }] });
    const reader = (await fetch(endpoint.url)).body.getReader();
    equal((await reader.read()).value, unhex('00ff80fe01'));
    await endpoint.open();
    equal(await drain(reader), unhex('efbbbf'));
  });

  const isFirefoxWorker = 'mozAnon' in XMLHttpRequest.prototype && !globalThis.document;
  const bomWaits = isFirefoxWorker && transport === 'xhr';

  test(`${bomWaits ? 'delivers' : 'streams'} UTF-8 that starts with a byte-order mark`, async () => {
    const endpoint = script({ headers: EVENTS, steps: [{ text: '\ufeffdata: first é\n\n' }, GATE, { text: 'é' }] });
    if (bomWaits) {
      await endpoint.open();
      equal(await (await fetch(endpoint.url)).bytes(), new TextEncoder().encode('\ufeffdata: first é\n\né'));
      return;
    }
    const reader = (await fetch(endpoint.url)).body.getReader();
    let early = '';
    while (!early.endsWith('\n\n'))
      early += new TextDecoder('utf-8', { ignoreBOM: true }).decode((await reader.read()).value);
    equal(early, '\ufeffdata: first é\n\n');
    await endpoint.open();
    equal(await drain(reader), unhex('c3a9'));
  });

  test('gives the end of a fast burst while the connection stays open', async () => {
    const endpoint = script({
      headers: BINARY,
      steps: [{ fill: 4_000_000 }, { wait: 300 }, { fill: 1_000_000 }, GATE],
    });
    const reader = (await fetch(endpoint.url)).body.getReader();
    for (let size = 0; size < 5_000_000;) size += (await reader.read()).value.length;
    equal((await endpoint.state()).finished, undefined);
    await reader.cancel();
  });

  test('delivers from another origin, where CORS hides the compression', async () => {
    for (const [gzip, digits] of [
      ['whole', '68656c6c6f'],
      [true, '61'.repeat(21)],
      [false, `efbbbf${'61'.repeat(30)}`],
    ]) {
      const response = await fetch(script({ gzip, headers: BINARY, steps: [{ hex: digits }] }, otherOrigin).url);
      equal([response.type, await response.bytes()], ['cors', unhex(digits)]);
    }
  });

  test('keeps mode: same-origin', async () => {
    const endpoint = script({}, otherOrigin);
    await rejects(fetch(endpoint.url, { mode: 'same-origin' }));
    equal((await endpoint.state()).requests, 0);
    await rejects(fetch(`/redirect?to=${otherOrigin}/echo`, { mode: 'same-origin' }));
  });

  test('sends cookies to another origin only with credentials: include', async () => {
    await fetch(script({ headers: { 'set-cookie': 'seen=1; Path=/' } }).url);
    const cookie = async (credentials) =>
      (await (await fetch(`${otherOrigin}/echo`, { credentials })).json()).headers.cookie;
    equal(
      [(await echo()).headers.cookie, await cookie('include'), await cookie('same-origin')],
      ['seen=1', 'seen=1', undefined],
    );
  });

  if (transport !== 'xhr') return;

  test('refuses the options that XMLHttpRequest cannot honour', async () => {
    const endpoint = script({});
    for (const init of [
      { credentials: 'omit' },
      { referrer: '' },
      { referrerPolicy: 'no-referrer' },
      { cache: 'only-if-cached', mode: 'same-origin' },
    ]) {
      await rejects(fetch(endpoint.url, init), 'TypeError', new RegExp(`the ${Object.keys(init)[0]} option`));
    }
    await rejects(fetch(otherOrigin, { mode: 'no-cors' }), 'TypeError', /the mode option/);
    equal((await endpoint.state()).requests, 0);
  });

  test('names the byte-order mark where it cost bytes', async () => {
    const read = (digits, init, type = 'text/csv') =>
      fetch(script({ headers: { 'content-type': type }, steps: [{ hex: digits }] }).url, init).then((response) =>
        response.bytes(),
      );
    await rejects(read('efbbbf41c3a9ff4242'), 'TypeError', /byte-order mark/);
    // The text does not show the byte order, and a POST cannot be repeated. A charset says it in time.
    await rejects(read('fffe41004200', { method: 'POST' }), 'TypeError', /byte-order mark/);
    const labelled = read('fffe41004200', { method: 'POST' }, 'text/csv; charset=UTF-16');
    if (isFirefoxWorker) await rejects(labelled, 'TypeError', /byte-order mark/);
    else equal(await labelled, unhex('fffe41004200'));
    equal(await read('efbbbf41c3a94242', { method: 'POST' }), unhex('efbbbf41c3a94242'));
  });

  test('takes XMLHttpRequest by itself for upload progress', async () => {
    const counts = [];
    const sent = context.rill.fetch('/echo', {
      method: 'POST',
      body: 'x',
      integrity: 'sha256-x',
      onUploadProgress: (count) => counts.push(count),
    });
    ok((await rejects(sent)).message.startsWith('XMLHttpRequest'));
  });
}
