// What React Native's built-in fetch can do, and so this one must.
import { client, EVENTS, GATE, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, ok, pattern, rejects, sleep, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { answer, clearCookies } from './on-device.js';

export default function native(test, context) {
  const { fetch, origin, platform } = context;
  const { script, echo } = client(context);
  const post = (body, init) => echo({ method: 'POST', body, ...init });
  const PHOTO = 'file:///photos/a.png';
  device.files.set(PHOTO, unhex('89504e4700ff')).set('content://media/1', unhex('0102'));

  test('blob() hands over the native blob unread, after clone() and .body too', async () => {
    const response = await fetch(script({ headers: { 'content-type': 'image/png' }, steps: [{ fill: 1000 }] }).url);
    const reads = device.blobReads.length;
    ok(response.body);
    const [copy, blob] = [await response.clone().blob(), await response.blob()];
    equal(
      [blob.size, blob.type, copy.data.blobId, device.blobReads.length],
      [1000, 'image/png', blob.data.blobId, reads],
    );
    copy.close();
    equal((await post(blob)).hex, hex(pattern(1000)));
    equal(device.sent[device.sent.length - 1].data.blob.blobId, blob.data.blobId);
  });

  test('a binary body is read in slices, and its native memory is released', async () => {
    const url = script({ steps: [{ fill: 300_000 }] }).url;
    const blobs = device.blobs.size;
    const response = await fetch(url);
    device.blobReads.length = 0;
    equal((await drain(response.body)).length, 300_000);
    equal(device.blobReads, [262_144, 37_856]);
    await (await fetch(`${origin}/echo`)).json();
    const cancelled = (await fetch(url)).body.getReader();
    await cancelled.read();
    await cancelled.cancel();
    equal(device.blobs.size, blobs);
  });

  test('text() of a response that is not UTF-8 has replacement characters', async () => {
    equal(await (await fetch(script({ steps: [{ hex: 'efbbbf41ff42' }] }).url)).text(), 'A\ufffdB');
  });

  test('reads file: and content: URLs, even when told to stream', async () => {
    const blob = await (await fetch(PHOTO, { ...STREAMING, cache: 'no-store' })).blob();
    equal([blob.size, blob.type, blob.data.name], [6, 'image/png', 'a.png']);
    if (platform === 'android') equal(await (await fetch('content://media/1')).bytes(), unhex('0102'));
    await rejects(fetch('file:///missing'));
    await rejects(fetch(''), 'TypeError', /empty/);
  });

  test('uploads a { uri }, and bytes with no content type', async () => {
    equal((await post({ uri: PHOTO })).hex, '89504e4700ff');
    equal((await post({ uri: PHOTO, type: 'image/x-mine' })).headers['content-type'], 'image/x-mine');
    equal((await post(unhex('00ff'))).headers['content-type'], 'application/octet-stream');
  });

  test('an upload of a file that cannot be read fails, and does not hang', async () => {
    const form = new FormData();
    form.append('file', { uri: 'file:///missing' });
    await Promise.all(
      [{ uri: 'file:///missing' }, form].map((body) => rejects(post(body), 'TypeError', /file:\/\/\/missing/)),
    );
  });

  const parsed = ({ hex: digits, headers }) =>
    new Response(unhex(digits), { headers: { 'content-type': headers['content-type'] } }).formData();

  test('uploads a form with file parts, whatever Content-Type the app set', async () => {
    for (const file of [{ uri: PHOTO, name: 'a.png' }, new File([await (await fetch(PHOTO)).blob()], 'a.png')]) {
      for (const headers of [{}, { 'Content-Type': 'multipart/form-data' }, { 'Content-Type': 'application/json' }]) {
        const form = new FormData();
        form.append('a"\r\nb', 5);
        form.append('file', file);
        const received = await parsed(await post(form, { headers }));
        const [part] = received.getAll('file');
        equal(
          [received.getAll('a"\r\nb'), part.name, hex(await new Response(part).bytes())],
          [['5'], 'a.png', '89504e4700ff'],
        );
      }
    }
  });

  test('a form part that cannot be sent is refused, not dropped', async () => {
    for (const [value, message] of [
      [{ uri: '' }, /uri .* is empty/],
      [{ path: '/a' }, /"odd" must be/],
    ]) {
      const form = new FormData();
      form.append('file', { uri: PHOTO });
      form.append('odd', value);
      await rejects(post(form), 'TypeError', message);
    }
  });

  test('sends cookies unless credentials is omit', async () => {
    await clearCookies();
    await fetch(script({ headers: { 'set-cookie': 'seen=1' } }).url);
    const cookies = await Promise.all(
      [undefined, 'same-origin', 'include', 'omit'].map(
        async (credentials) => (await echo({ credentials })).headers.cookie,
      ),
    );
    equal(cookies, ['seen=1', 'seen=1', 'seen=1', undefined]);
  });

  test('an odd status or header does not fail the request, or a copy of its headers', async () => {
    const headers = {
      ':status': '999',
      'a b': 'c',
      'X-Name': 'файл',
      'X-Fold': 'a\r\n b',
      'X-Number': 5,
      'Content-Length': 'many',
    };
    answer([
      ['didReceiveNetworkResponse', 999, headers, null],
      ['didReceiveNetworkData', ''],
      ['didCompleteNetworkResponse', null],
    ]);
    const response = await fetch(origin);
    const expected = [
      ['content-length', 'many'],
      ['x-fold', 'a   b'],
      ['x-name', 'файл'],
      ['x-number', '5'],
    ];
    equal(
      [
        response.status,
        response.url,
        response.headers.get('x-fold'),
        Array.from(new Response('', { headers: response.headers }).headers).filter(([name]) => name !== 'content-type'),
      ],
      [999, origin, 'a   b', expected],
    );
  });

  test('names the native cause of a failure', async () => {
    answer([['didCompleteNetworkResponse', 'Unable to resolve host']]);
    await rejects(fetch(origin), 'TypeError', /^Network request failed: Unable to resolve host$/);
    answer([
      ['didReceiveNetworkResponse', 200, {}, origin],
      ['didCompleteNetworkResponse', '', true],
    ]);
    await rejects((await fetch(origin)).text(), 'TypeError', /timed out/);
  });

  if (platform === 'android') {
    test('a binary response that is cut between chunks fails, though Android gives no message', async () => {
      answer([
        ['didReceiveNetworkResponse', 200, {}, origin],
        ['didCompleteNetworkResponse', null],
      ]);
      await rejects((await fetch(origin)).text(), 'TypeError', /connection was lost/);
    });
  }

  test('sends a method in upper case, as the built-in fetch does', async () => {
    equal((await echo({ method: 'patch', body: 'a' })).method, 'PATCH');
  });

  test(`an abort in the same tick reaches ${platform}`, async () => {
    const [controller, aborted] = [new AbortController(), device.aborted.length];
    const outcome = rejects(fetch(script({ hold: true }).url, { signal: controller.signal }), 'AbortError');
    controller.abort();
    await outcome;
    while (device.aborted.length === aborted) await sleep(5);
  });

  test('many streams share one set of listeners, and each gets its own data', async () => {
    const listeners = () => globalThis.__rctDeviceEventEmitter.listenerCount('didReceiveNetworkIncrementalData');
    // Android allows five requests to a host, and one must be left to open the gates.
    const endpoints = ['0', '1', '2', '3'].map((text) =>
      script({ headers: EVENTS, steps: [{ text: 'n' }, GATE, { text }] }),
    );
    const responses = await Promise.all(endpoints.map(({ url }) => fetch(url, STREAMING)));
    equal(listeners(), 1);
    await Promise.all(endpoints.map((endpoint) => endpoint.open()));
    equal(
      await Promise.all(responses.map((response) => response.text())),
      endpoints.map((_, index) => `n${index}`),
    );
  });
}
