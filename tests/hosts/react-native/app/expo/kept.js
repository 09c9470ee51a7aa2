// What works in an Expo app without this package, and so must work with it. The control runs these too.
import { fetch as fetchOfExpo } from 'expo/fetch';
import { client, GATE } from '../../../../support/client.js';
import { drain, equal, hex, ok, pattern, rejects, unhex } from '../../../../support/harness.js';
import { firstBytes, readWithFileReader } from './reading.js';

export default function kept(test, context) {
  const { fetch, origin, expoFetch } = context;
  const { script, echo } = client(context);

  test(`the global fetch ${expoFetch ? 'has' : 'lacks'} Expo's symbol`, () => {
    equal(globalThis.fetch[Symbol.for('expo.builtin')] === true, expoFetch);
  });

  test("resolves a URL that begins with a slash against Expo Router's location", async () => {
    const response = await fetch('/echo?a=1', { method: 'POST', body: 'hi' });
    const seen = await response.json();
    equal([location.origin, response.url, seen.url, seen.text], [origin, `${origin}/echo?a=1`, '/echo?a=1', 'hi']);
  });

  test('resolves such a URL in a Request', async () => {
    const request = new Request('/echo?b=2', { method: 'PUT', body: 'hi', headers: { 'x-a': '1' } });
    const seen = await (await fetch(request)).json();
    equal([seen.method, seen.url, seen.text, seen.headers['x-a']], ['PUT', '/echo?b=2', 'hi', '1']);
  });

  test('blob() gives a native Blob, which FileReader reads and XMLHttpRequest sends', async () => {
    const endpoint = script({ headers: { 'content-type': 'image/png' }, steps: [{ fill: 1000 }] });
    const blob = await (await fetch(endpoint.url)).blob();
    equal([blob instanceof Blob, blob.size], [true, 1000]);
    equal(await readWithFileReader(blob), pattern(1000));

    const xhr = new XMLHttpRequest();
    xhr.open('POST', `${origin}/echo`);
    xhr.responseType = 'arraybuffer';
    await new Promise((resolve) => {
      xhr.onloadend = resolve;
      xhr.send(blob);
    });
    equal(JSON.parse(new TextDecoder().decode(xhr.response)).hex, hex(pattern(1000)));
  });

  test('keeps cookies, and sends them unless credentials is omit', async () => {
    await (await fetch(script({ headers: { 'set-cookie': 'seen=1' } }).url)).text();
    equal([(await echo()).headers.cookie, (await echo({ credentials: 'omit' })).headers.cookie], ['seen=1', undefined]);
  });

  test('expo/fetch itself streams, takes the global Request and Headers, and gives a native Blob', async () => {
    const endpoint = script({ steps: [{ hex: '00ff' }, GATE, { hex: '80' }] });
    const reader = (await fetchOfExpo(endpoint.url)).body.getReader();
    equal(await firstBytes(reader), unhex('00ff'));
    await endpoint.open();
    equal(await drain(reader), unhex('80'));

    const request = new Request(`${origin}/echo`, { method: 'POST', body: 'é', headers: new Headers({ 'x-a': '1' }) });
    const response = await fetchOfExpo(request);
    const seen = await response.json();
    equal([response.headers.get('content-type'), seen.text, seen.headers['x-a']], ['application/json', 'é', '1']);

    const blob = await (await fetchOfExpo(script({ steps: [{ hex: '00ff80' }] }).url)).blob();
    equal([typeof blob.data.blobId, hex(await readWithFileReader(blob))], ['string', '00ff80']);
  });

  if (!expoFetch) return;

  for (const type of ['audio/mpeg', 'application/connect+proto', 'application/json', 'text/event-stream']) {
    test(`streams any bytes as ${type}, with no streaming hint in the request`, async () => {
      const endpoint = script({ headers: { 'content-type': type }, steps: [{ hex: '00ff80' }, GATE, { hex: 'c3fe' }] });
      const reader = (await fetch(endpoint.url)).body.getReader();
      equal(await firstBytes(reader), unhex('00ff80'));
      equal((await endpoint.state()).finished, undefined);
      await endpoint.open();
      equal(await drain(reader), unhex('c3fe'));
    });
  }

  test('streams a binary response to a request that looks like one for text', async () => {
    const endpoint = script({
      headers: { 'content-type': 'audio/mpeg' },
      steps: [{ hex: 'fffb90' }, GATE, { hex: 'ff' }],
    });
    const init = { method: 'POST', body: '{"input":"hi","stream":true}', reactNative: { textStreaming: true } };
    const reader = (await fetch(endpoint.url, init)).body.getReader();
    equal(await firstBytes(reader), unhex('fffb90'));
    await endpoint.open();
    equal(await drain(reader), unhex('ff'));
  });

  test('streams from a relative URL', async () => {
    const endpoint = script({ steps: [{ text: 'first' }, GATE] });
    const reader = (await fetch(endpoint.url.slice(origin.length))).body.getReader();
    equal((await firstBytes(reader)).length, 5);
    await endpoint.open();
  });

  test("redirect: 'manual' gives the redirect itself, and 'error' does not follow it", async () => {
    const target = script({});
    const url = `${origin}/redirect?to=${encodeURIComponent(target.url)}`;
    const response = await fetch(url, { redirect: 'manual' });
    equal([response.status, response.headers.get('location')], [302, target.url]);
    await rejects(fetch(url, { redirect: 'error' }), context.control ? 'Error' : 'TypeError');
    equal((await target.state()).requests, 0);
  });

  test('gives a status text', async () => {
    ok((await fetch(`${origin}/echo`)).statusText.length > 0);
  });
}
