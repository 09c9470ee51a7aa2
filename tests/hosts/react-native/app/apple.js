// What only iOS does. Each suite needs an app in which nothing has happened yet.
import { client, GATE, STREAMING } from '../../../support/client.js';
import { equal, ok, rejects, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { answer } from './on-device.js';

/** react-native-macos has iOS's networking under another name. */
export function macos(test, { origin }) {
  Object.defineProperty(require('react-native').Platform, 'OS', { value: 'macos' });
  require('rill-fetch/auto');
  const post = (body) => client({ fetch, origin }).echo({ method: 'POST', body });

  test('on macOS, an upload of a file that cannot be read fails', async () => {
    await rejects(post({ uri: 'file:///missing' }), 'TypeError', /file:\/\/\/missing/);
  });

  test("on macOS, a { uri } goes out with the file's own type", async () => {
    device.files.set('file:///a.png', unhex('89'));
    equal((await post({ uri: 'file:///a.png' })).headers['content-type'], 'image/png');
  });

  test('on macOS, the count shows a chunk that was dropped', async () => {
    const chunk = (text, count) => ['didReceiveNetworkIncrementalData', text, count, -1];
    const headersEvent = ['didReceiveNetworkResponse', 200, {}, origin];
    answer([headersEvent, chunk('ab', 2), chunk('cd', 9), ['didCompleteNetworkResponse', null]]);
    await rejects((await fetch(origin, STREAMING)).text(), 'TypeError', /not text/);
  });
}

/** The package is imported by name, so the app makes its blobs with React Native's class as it is. */
export function appleWithoutInstall(test, { origin }) {
  device.slowBlobStore = true;
  const { fetch, Response } = require('rill-fetch');
  const { script, echo } = client({ fetch, origin });

  test("an abort closes the connection of an app's first request, whose id is 0", async () => {
    const [endpoint, controller] = [script({ steps: [{ text: 'a' }, GATE] }), new AbortController()];
    await fetch(endpoint.url, { signal: controller.signal });
    controller.abort();
    equal([device.aborted, await endpoint.saw('dropped')], [[0], true]);
  });

  test('a blob that iOS has made too short is refused by its cause', async () => {
    for (const make of [() => new Blob(['\ufeffa,b']), () => new Blob(['a', new Blob(['just made'])])]) {
      const form = new FormData();
      form.append('file', make());
      const uses = [new Response(make()).text(), new Response(form).blob(), echo({ method: 'POST', body: make() })];
      await Promise.all(uses.map((use) => rejects(use, 'TypeError', /iOS lost bytes of this Blob/)));
    }
  });

  test('a blob is measured once, however many of its slices are read', async () => {
    const [blob, sent] = [new Blob(['abc']), device.sent.length];
    for (const start of [0, 1, 2]) equal(await new Response(blob.slice(start)).text(), 'abc'.slice(start));
    equal(device.sent.slice(sent).filter(({ url }) => url.startsWith('blob:')).length, 1);
  });

  test('the blob of a form with a Blob that was just made has the whole form', async () => {
    const form = new FormData();
    form.append('file', new Blob(['just made']));
    const text = await new Response(await new Response(form).blob()).text();
    ok(text.includes('\r\n\r\njust made\r\n'), text);
  });

  test('the bytes blob with a BOM or a NUL has them all', async () => {
    for (const digits of ['efbbbf612c62', '08001001', 'efbbbf', 'efbbbfefbbbf00']) {
      equal(await new Response(await new Response(unhex(digits)).blob()).bytes(), unhex(digits));
    }
  });
}

/** iOS stores a new blob in a later turn of its own queue, which whatever uses the blob can overtake. */
export function slowBlobStore(test, { origin }) {
  device.slowBlobStore = true;
  require('rill-fetch/auto');
  const post = async (body) => (await client({ fetch, origin }).echo({ method: 'POST', body })).text;

  test('a Blob of Blobs that were just made has them all, and is native unless one is a slice', async () => {
    const nested = new Blob([new Blob(['a', new Blob(['b'])]), 'c']);
    const ofSlice = new Blob([new Blob(['abc']).slice(1), 'd']);
    equal([typeof nested.data.blobId, await nested.text(), await ofSlice.text()], ['string', 'abc', 'bcd']);
    equal(device.sent, [], 'a blob that is right as it was made needs no measuring:');
  });

  test('a Blob that is closed just after the call is still sent, and read', async () => {
    const blob = new Blob(['closed']);
    const uses = [post(blob), blob.text()];
    blob.close();
    equal(await Promise.all(uses), ['closed', 'closed']);
  });

  test('a form with a Blob part that was just made is sent whole', async () => {
    const form = new FormData();
    form.append('file', new Blob(['just made']));
    const text = await post(form);
    ok(text.includes('\r\n\r\njust made\r\n'), text);
  });

  test('a form with a fetched Blob is sent whole', async () => {
    device.files.set('file:///a.png', unhex('6f6c64'));
    const form = new FormData();
    form.append('file', await (await fetch('file:///a.png')).blob());
    const text = await post(form);
    ok(text.includes('\r\n\r\nold\r\n'), text);
  });

  test('a Blob that was just made is sent', async () => {
    equal(await post(new Blob(['just made'])), 'just made');
  });

  test('the blob of a body is sent at once', async () => {
    equal(await post(await new Response('just made').blob()), 'just made');
  });

  test('a Blob that was just made is read', async () => {
    equal(await new Response(new Blob(['a'])).text(), 'a');
    equal(await new Response(new Blob(['a'])).bytes(), unhex('61'));
  });

  test('an abort while the blob is stored sends nothing', async () => {
    const controller = new AbortController();
    const endpoint = client({ fetch, origin }).script({});
    const outcome = fetch(endpoint.url, { method: 'POST', body: new Blob(['a']), signal: controller.signal });
    controller.abort();
    await rejects(outcome, 'AbortError');
    equal(await post(new Blob(['later'])), 'later');
    equal((await endpoint.state()).requests, 0);
  });
}
