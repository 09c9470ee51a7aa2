// The built-in fetch, which a library kept from before the import, given the global classes.
import { equal, ok, rejects, streamOf, unhex } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';

export default function keptFetch(test, { origin, control }) {
  const kept = globalThis.fetch;
  if (!control) require('rill-fetch/auto');
  const url = `${origin}/echo`;
  const headers = { authorization: 'Bearer 1' };
  const echo = async (...given) => (await kept(...given)).json();
  const post = (body, more) => new Request(url, { method: 'POST', body, headers: { ...headers, ...more } });

  test('sends Headers', async () => {
    equal(kept === fetch, Boolean(control));
    equal((await echo(url, { headers: new Headers(headers) })).headers.authorization, 'Bearer 1');
  });

  test('sends a Request with no body, as it is by then', async () => {
    const request = new Request(url, { method: 'DELETE' });
    request.headers.set('authorization', 'Bearer 2');
    const seen = await echo(request);
    equal([seen.method, seen.url, seen.headers.authorization, seen.size], ['DELETE', '/echo', 'Bearer 2', 0]);
  });

  const PHOTO = 'file:///photo.png';
  device.files.set(PHOTO, unhex('8950ff'));
  const BODIES = {
    nothing: [() => new Uint8Array(0), ''],
    text: [() => 'é', 'c3a9'],
    bytes: [() => unhex('0000ff80').subarray(1), '00ff80'],
    'a Blob': [() => new Blob(['é']), 'c3a9'],
    'a file': [() => ({ uri: PHOTO }), '8950ff'],
  };

  for (const [name, [make, digits]] of Object.entries(BODIES)) {
    test(`sends a Request with ${name}, once, and its clone`, async () => {
      const request = post(make(), { 'content-type': 'application/x-test' });
      for (const each of [request.clone(), request]) {
        const seen = await echo(each);
        equal([seen.method, seen.headers.authorization, seen.hex], ['POST', 'Bearer 1', digits]);
      }
      ok(request.bodyUsed);
      await rejects(kept(request));
    });
  }

  for (const withFile of [false, true]) {
    test(`sends a Request with a form${withFile ? ' that has a file' : ''}, and its clone`, async () => {
      const form = new FormData();
      form.append('title', 'Tower');
      if (withFile) form.append('photo', { uri: PHOTO, name: 'photo.png', type: 'image/png' });
      const request = post(form);
      for (const each of [request.clone(), request]) {
        const seen = await echo(each);
        const [, boundary] = /^multipart\/form-data; boundary=([^;]+)$/.exec(seen.headers['content-type']);
        ok(seen.text.startsWith(`--${boundary}\r\n`) && seen.text.includes('\r\n\r\nTower\r\n'), seen.text);
        equal(seen.hex.includes('0d0a8950ff0d0a'), withFile);
      }
    });
  }

  test("stops at a Request's signal", async () => {
    const controller = new AbortController();
    const request = new Request(url, { signal: controller.signal });
    controller.abort();
    await rejects(kept(request), 'AbortError');
  });

  if (control) return;

  test('sends a Request with a form that has a bytes blob', async () => {
    const form = new FormData();
    form.append('data', new Blob([unhex('00ff80')]));
    const seen = await echo(post(form, { 'content-type': 'multipart/form-data' }));
    const [, boundary] = /boundary=(.+)/.exec(seen.headers['content-type']);
    ok(seen.text.startsWith(`--${boundary}\r\n`) && seen.hex.includes('0d0a00ff800d0a'), seen.text);
  });

  test('sends a Request with a stream, and fails one whose stream fails', async () => {
    const streaming = (body) => new Request(url, { method: 'POST', body, duplex: 'half' });
    equal((await echo(streaming(streamOf(unhex('00'), unhex('ff80'))))).hex, '00ff80');
    await rejects(kept(streaming(new ReadableStream({ pull: (controller) => controller.error(new Error('broken')) }))));
  });
}
