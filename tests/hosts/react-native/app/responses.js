// What React Native's native side does to a response's headers, URL and compressed body.
import { client, GATE, STREAMING } from '../../../support/client.js';
import { equal, ok, rejects } from '../../../support/harness.js';
import { answer } from './on-device.js';

export default function responses(test, context) {
  const { fetch, origin } = context;
  const { script } = client(context);
  const ASKS_FOR_GZIP = { headers: { 'Accept-Encoding': 'gzip' } };

  for (const [how, init] of Object.entries({ whole: {}, streamed: STREAMING, 'asked for': ASKS_FOR_GZIP })) {
    test(`a response that is marked as gzip and has no bytes is an empty body, ${how}`, async () => {
      for (const status of [201, 200, 404]) {
        const endpoint = script({ status, headers: { 'content-encoding': 'gzip', 'content-length': 0 } });
        const response = await fetch(endpoint.url, init);
        equal([response.status, await response.text()], [status, '']);
      }
    });

    test(`progress of a gzipped response counts the body's bytes, ${how}`, async () => {
      const counts = [];
      const endpoint = script({ gzip: 'whole', steps: [{ text: '{}' }] });
      const response = await fetch(endpoint.url, { ...init, onDownloadProgress: (count) => counts.push(count) });
      equal([await response.text(), counts], ['{}', [{ loaded: 2, total: undefined }]]);
    });
  }

  test('a response that is cut before its first byte is not taken for an empty one', async () => {
    for (const headers of [{}, { 'content-encoding': 'gzip' }]) {
      const endpoint = script({ headers, steps: [GATE, { cut: true }] });
      const outcome = rejects((await fetch(endpoint.url)).text());
      await endpoint.open();
      await outcome;
    }
  });

  if (context.real) {
    test('a gzipped body that breaks off is not taken for an empty one', async () => {
      const steps = [{ hex: '1f8b08000000000000034b4c4a4e49' }];
      for (const length of [{ 'content-length': 15 }, {}]) {
        const endpoint = script({ headers: { 'content-encoding': 'gzip', ...length }, steps });
        await rejects(fetch(endpoint.url).then((response) => response.text()));
      }
    });
  }

  // iOS sends an empty blob ahead of the failure.
  test('a failure before the headers keeps its native cause', async () => {
    await rejects(
      fetch(`${origin}/hang-up`),
      'TypeError',
      /: (unexpected end of stream|The network connection was lost|Connection reset)/,
    );
  });

  test('a comma in a cookie does not split it', async () => {
    const expiring = 'b=2; Expires=Wed, 21 Oct 2015 07:28:00 GMT; Path=/';
    const prefs = 'prefs=a=1,b=2; Path=/';
    const lists = [[prefs], [prefs, expiring, 'c={"x":1,"y=":2}'], ['d=; Path=/a,b=c']];
    for (const cookies of lists) {
      const { headers } = await fetch(script({ headers: { 'set-cookie': cookies } }).url, { credentials: 'omit' });
      equal([headers.getSetCookie(), headers.get('set-cookie')], [cookies, cookies.join(', ')]);
    }
  });

  test('each of very many headers can be looked up', async () => {
    const sent = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`X-${index}`, `${index}`]));
    answer([
      ['didReceiveNetworkResponse', 204, sent, origin],
      ['didCompleteNetworkResponse', null],
    ]);
    const { headers } = await fetch(origin);
    equal(
      Object.keys(sent).map((name) => headers.get(name)),
      Object.values(sent),
    );
  });

  test("a response's headers can be copied in every way, whatever is in them", async () => {
    // The server writes each character as one byte.
    const name = unescape(encodeURIComponent('отчёт 😀.pdf'));
    const sent = { 'content-disposition': `attachment; filename="${name}"`, 'x-latin': 'caf\xe9' };
    const { headers } = await fetch(script({ headers: sent }).url);
    const pairs = Array.from(headers);
    const appended = new Headers();
    const set = new Headers();
    headers.forEach((value, key) => {
      appended.append(key, value);
      set.set(key, value);
    });
    const inits = [pairs, Object.fromEntries(pairs), headers, appended, set];
    for (const init of inits) {
      equal(Array.from(new Headers(init)), pairs);
      equal(Array.from(new Response(null, { headers: init }).headers), pairs);
    }
    ok(headers.get('content-disposition').endsWith('.pdf"'));
  });

  for (const path of [
    '/a\\..\\echo',
    // To NSURL this is part of the port.
    ...(context.platform === 'ios' ? [] : ['\\echo']),
    '/a/%2e%2e/echo',
    '/a/.%2E/%2e/echo',
    '/ec\tho',
    '/ec\nho?a=\r1',
    '/echo?a=b\tc',
    '/echo?a="b\'c"<d>[|]{}^`\\',
    '/echo?a=100%&b=%zz',
    '/echo?a=1 ',
  ]) {
    test(`${JSON.stringify(path)} is only respelled, which is no redirect`, async () => {
      const response = await fetch(origin + path, { redirect: 'error' });
      // The stub of NSURL escapes these, as Apple's is documented to, and the server has no such path.
      const isEscaped = context.real && context.platform === 'ios' && /^[^?]*[\\\t\n]/.test(path);
      equal([response.status, response.redirected], [isEscaped ? 404 : 200, false]);
      await response.text();
    });
  }
}
