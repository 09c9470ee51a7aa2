// Part of a program written against the docs of release 0.1.0. Do not change it to suit a later one.
import { createFetch, install } from 'rill-fetch';
import { client, GATE } from '../../support/client.js';
import { equal, pattern, rejects, unhex } from '../../support/harness.js';

/** What only React Native has. `file` is the URI of a file that holds `pattern(300)`. */
export default function native(test, { origin, file }) {
  const { script, echo } = client({ origin, fetch: (...given) => fetch(...given) });

  async function streams(ask, init) {
    const reply = script({ headers: { 'content-type': 'text/plain' }, steps: [{ text: 'a' }, GATE] });
    const reader = (await ask(reply.url, init)).body.getReader();
    equal([(await reader.read()).value[0], (await reply.state()).finished], [97, undefined]);
    await reader.cancel();
  }

  test('each of the ways to ask for a stream gives one', async () => {
    await streams(fetch, { reactNative: { textStreaming: true } });
    await streams(createFetch({ textStreaming: true }));
    await streams(fetch, { headers: { Accept: 'application/x-ndjson' } });
    await streams(fetch, { method: 'POST', body: '{"stream": true}' });
    const undo = install({ textStreaming: (request) => (request.url.includes('/script') ? true : undefined) });
    await streams(fetch).finally(undo);
  });

  test("the request's own textStreaming wins, and keeps binary safe", async () => {
    const { url } = script({ steps: [{ hex: '00ff80' }] });
    const response = await createFetch({ textStreaming: true })(url, { reactNative: { textStreaming: false } });
    equal(await response.bytes(), unhex('00ff80'));
  });

  test('a file is a body, a part of a form and a URL', async () => {
    const form = new FormData();
    form.append('photo', { uri: file, name: 'a.png', type: 'image/png' });
    equal((await echo({ method: 'POST', body: { uri: file, type: 'image/png' } })).size, 300);
    equal(/filename="a.png"/.test((await echo({ method: 'POST', body: form })).text), true);
    equal(await (await fetch(file)).bytes(), pattern(300));
  });

  test('blob() gives a native blob, which can be sent', async () => {
    const blob = await (await fetch(script({ steps: [{ fill: 300 }] }).url)).blob();
    equal([blob instanceof Blob, (await echo({ method: 'POST', body: blob })).size], [true, 300]);
  });

  test('Cookie can be set, Set-Cookie read, and a line break is refused', async () => {
    equal((await echo({ headers: { Cookie: 'a=1' }, credentials: 'omit' })).headers.cookie, 'a=1');
    const response = await fetch(script({ headers: { 'set-cookie': 'b=2' } }).url, { credentials: 'omit' });
    equal(response.headers.getSetCookie(), ['b=2']);
    await rejects(fetch(`${origin}/echo`, { headers: { A: 'a\nb' } }));
  });
}
