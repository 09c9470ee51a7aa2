// Which native module takes a request: Expo's, which streams bytes, or React Native's Networking.
import { fetch as fetchOfExpo } from 'expo/fetch';
import { client, GATE } from '../../../../support/client.js';
import { drain, equal, hex, ok, pattern, rejects, unhex } from '../../../../support/harness.js';
import { partsOf, readWithFileReader } from './reading.js';

const PHOTO = 'file:///photos/a.png';

export default function routes(test, context) {
  const { fetch, origin, rill, device, expoFetch } = context;
  const { script, echo } = client(context);
  const post = (body, init) => echo({ method: 'POST', body, ...init });
  device.files.set(PHOTO, unhex('89504e4700ff'));

  /** Runs an action, and gives its result and the modules that sent something over HTTP for it. */
  async function watch(action) {
    const overHttp = () => device.sent.filter(({ url }) => url.startsWith('http')).length;
    const before = { expo: device.sentByExpo.length, networking: overHttp() };
    const result = await action();
    const modules = [];
    if (device.sentByExpo.length > before.expo) modules.push('expo');
    if (overHttp() > before.networking) modules.push('networking');
    return [result, modules.join()];
  }

  const usual = expoFetch ? 'expo' : 'networking';

  test(`an ordinary request goes through ${usual}, and its response is our Response`, async () => {
    for (const body of [undefined, 'text', unhex('00ff'), new URLSearchParams({ a: '1' })]) {
      const [response, module] = await watch(() => fetch(`${origin}/echo`, { method: 'POST', body }));
      equal([response instanceof rill.Response, response instanceof Response, module], [true, true, usual]);
    }
  });

  test(`caches are busted, and downloads counted, through ${usual}`, async () => {
    const counts = [];
    const init = { cache: 'no-store', onDownloadProgress: (count) => counts.push(count) };
    const [seen, module] = await watch(() => echo(init));
    ok(/^\/echo\?_=\d+$/.test(seen.url) && counts.at(-1).loaded > 0, seen.url);
    equal([seen.headers['cache-control'], module], ['no-cache', usual]);
  });

  test('a { uri } body goes through Networking', async () => {
    equal(await watch(async () => (await post({ uri: PHOTO })).hex), ['89504e4700ff', 'networking']);
  });

  test('a form with a { uri } part goes through Networking', async () => {
    const form = new FormData();
    form.append('file', { uri: PHOTO, name: 'a.png', type: 'image/png' });
    equal(await watch(async () => partsOf(await post(form))[0].hex), ['89504e4700ff', 'networking']);
  });

  test('an upload with progress goes through Networking', async () => {
    const counts = [];
    const [, module] = await watch(() => post(pattern(5000), { onUploadProgress: (count) => counts.push(count) }));
    equal([counts.at(-1), module], [{ loaded: 5000, total: 5000 }, 'networking']);
  });

  test(`a small native Blob goes through ${usual}`, async () => {
    const blob = await (await fetch(script({ steps: [{ fill: 300 }] }).url)).blob();
    equal(await watch(async () => (await post(blob)).hex), [hex(pattern(300)), usual]);
  });

  test('a local URL is read by Networking', async () => {
    const sent = device.sentByExpo.length;
    equal(await readWithFileReader(await (await fetch(PHOTO)).blob()), unhex('89504e4700ff'));
    equal([device.sent.at(-1).url, device.sentByExpo.length], [PHOTO, sent]);
  });

  test("transport: 'react-native' keeps to Networking", async () => {
    const plain = rill.createFetch({ transport: 'react-native' });
    equal(await watch(async () => (await plain(`${origin}/echo`)).status), [200, 'networking']);
  });

  test('a Request has its URL resolved against location, as in a browser', async () => {
    equal(new Request('/api/chat?a=1').url, `${origin}/api/chat?a=1`);
    equal(new Request('api/chat').url, `${origin}/api/chat`);
    equal((await (await rill.fetch('/echo?c=3')).json()).url, '/echo?c=3');
    equal((await (await fetch('/echo', { method: 'POST', body: { uri: PHOTO } })).json()).size, 6);
  });

  test('blob() is native after clone(), after .body, and after middleware has rewrapped the response', async () => {
    const response = await fetch(script({ headers: { 'content-type': 'image/png' }, steps: [{ fill: 700 }] }).url);
    const copy = response.clone();
    for (const each of [copy, new Response(response.body, response)]) {
      const blob = await each.blob();
      equal([blob.type, hex(await readWithFileReader(blob))], ['image/png', hex(pattern(700))]);
    }
  });

  test("formData() gives a file part, though Expo's FormData refuses React Native's File", async () => {
    const text = '--b\r\nContent-Disposition: form-data; name="note"; filename="a.txt"\r\n\r\nhi\r\n--b--\r\n';
    const endpoint = script({ headers: { 'content-type': 'multipart/form-data; boundary=b' }, steps: [{ text }] });
    const note = (await (await fetch(endpoint.url)).formData()).get('note');
    equal([note.name, await note.text()], ['a.txt', 'hi']);
  });

  async function streamsBytes(through) {
    const endpoint = script({ steps: [{ hex: '00ff80' }, GATE, { hex: 'fe' }] });
    const [response, module] = await watch(() => through(endpoint.url));
    const reader = response.body.getReader();
    equal([module, hex((await reader.read()).value)], ['expo', '00ff80']);
    await endpoint.open();
    equal(await drain(reader), unhex('fe'));
  }

  test('createFetch({ hostFetch }) streams bytes through expo/fetch, and keeps Networking for files', async () => {
    let calls = 0;
    const through = rill.createFetch({
      hostFetch(...values) {
        calls++;
        return fetchOfExpo(...values);
      },
    });
    await streamsBytes(through);
    const [response, module] = await watch(() => through('/echo', { method: 'POST', body: { uri: PHOTO } }));
    equal([(await response.json()).size, module, calls], [6, 'networking', 1]);
  });

  test('install({ hostFetch }) makes the global fetch do so, with a blob() that FileReader reads', async () => {
    const undo = rill.install({ hostFetch: fetchOfExpo });
    try {
      await streamsBytes(globalThis.fetch);
      const blob = await (await globalThis.fetch(script({ steps: [{ hex: '00ff80' }] }).url)).blob();
      equal(await readWithFileReader(blob), unhex('00ff80'));
    } finally {
      undo();
    }
  });

  if (!expoFetch) return;

  test("the exported fetch, and one that is made after the import, go through Expo's too", async () => {
    await streamsBytes(rill.fetch);
    await streamsBytes(rill.createFetch());
  });

  test("a failure of Expo's is the same TypeError as one of Networking's", async () => {
    await rejects(fetch(`${origin}/hang-up`), 'TypeError', /^Network request failed/);
  });

  test('a method is sent in upper case, as through Networking', async () => {
    equal((await echo({ method: 'patch', body: 'a' })).method, 'PATCH');
  });
}
