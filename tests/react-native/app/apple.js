// What only the stand-in for iOS can show. Each suite needs an app in which nothing has happened yet.
import { client, STREAMING } from '../../support/client.js';
import { equal, ok, rejects, unhex } from '../../support/harness.js';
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

  test('on macOS, the count shows a piece that was dropped', async () => {
    const piece = (text, count) => ['didReceiveNetworkIncrementalData', text, count, -1];
    const head = ['didReceiveNetworkResponse', 200, {}, origin];
    answer([head, piece('ab', 2), piece('cd', 5), ['didCompleteNetworkResponse', null]]);
    await rejects((await fetch(origin, STREAMING)).text(), 'TypeError', /not text/);
  });
}

/** iOS stores a new blob in a later turn of its own queue, which whatever uses the blob can overtake. */
export function slowBlobStore(test, { origin }) {
  device.slowBlobStore = true;
  require('rill-fetch/auto');

  async function post(body) {
    const seen = await client({ fetch, origin }).echo({ method: 'POST', body }).catch((error) => ({ error }));
    equal(device.crashes.splice(0), [], 'crashes:');
    if (seen.error) throw seen.error;
    return seen.text;
  }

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
    const reply = client({ fetch, origin }).script({});
    const outcome = fetch(reply.url, { method: 'POST', body: new Blob(['a']), signal: controller.signal });
    controller.abort();
    await rejects(outcome, 'AbortError');
    equal(await post(new Blob(['later'])), 'later');
    equal((await reply.state()).requests, 0);
  });
}
