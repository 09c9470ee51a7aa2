// A `{ uri }`, as a body or in a form: it is sent, sent again, read, or refused by its cause.
import { client } from '../../../support/client.js';
import { drain, equal, hex, ok, rejects, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { formOf } from './differential-sending.js';
import { partsOf } from './expo/reading.js';
import { leavesNoBlob } from './on-device.js';

const DIGITS = '89504e4700ff';
const photo = { uri: 'file:///sent/a.png', name: 'a.png', type: 'image/png' };

export default function files(test, context) {
  const { fetch, origin, platform } = context;
  const { script, echo } = client(context);
  const post = (body, headers) => echo({ method: 'POST', body, headers });
  const requestOf = (body, init) => new Request(`${origin}/echo`, { method: 'POST', body, ...init });
  const send = async (request) => (await fetch(request)).json();
  const PARTS = [
    { name: 'note', filename: undefined, type: undefined, hex: 'c3a9' },
    { name: 'photo', filename: 'a.png', type: 'image/png', hex: DIGITS },
  ];
  const photoForm = () => formOf(['note', 'é'], ['photo', photo]);
  device.files.set(photo.uri, unhex(DIGITS)).set('file:///sent/data.xyz', unhex('01'));

  /** Runs an action whose responses are larger than the file, and checks that JavaScript has read nothing as small. */
  async function natively(action) {
    device.blobReads.length = 0;
    const outcome = await action();
    ok(!device.blobReads.includes(DIGITS.length / 2), 'the file was read into JavaScript');
    return outcome;
  }

  test('a Request with a file in its form is sent, and so is each of its clones', async () => {
    const request = requestOf(photoForm());
    for (const each of [request.clone(), request.clone(), request]) {
      equal(partsOf(await natively(() => send(each))), PARTS);
    }
  });

  test('a { uri } is read by every reader, and leaves no blob behind', async () => {
    await leavesNoBlob(async () => {
      equal(hex(await requestOf(photo).bytes()), DIGITS);
      equal(hex(await drain(requestOf(photo).body)), DIGITS);
    });
    equal(hex(await (await requestOf(photo).blob()).bytes()), DIGITS);
  });

  test("a form with a file is read under its Request's Content-Type, whichever the app set", async () => {
    for (const headers of [{}, { 'Content-Type': 'multipart/form-data' }]) {
      const request = requestOf(photoForm(), { headers });
      const type = { 'content-type': request.headers.get('content-type') };
      equal(partsOf({ hex: hex(await drain(request.clone().body)), headers: type }), PARTS);
      equal(hex(await (await request.formData()).get('photo').bytes()), DIGITS);
    }
  });

  test('a form passed to another Request as its body stream is sent natively, and so is a clone', async () => {
    const first = requestOf(photoForm());
    const moved = new Request(`${origin}/echo?moved`, { method: 'POST', body: first.body, headers: first.headers });
    for (const each of [moved.clone(), moved]) equal(partsOf(await natively(() => send(each))), PARTS);
    ok(first.bodyUsed);
  });

  test('a form that a library has piped through a stream of its own is sent', async () => {
    const first = requestOf(photoForm());
    equal(partsOf(await send(new Request(first, { body: first.body.pipeThrough(new TransformStream()) }))), PARTS);
  });

  test('a form with a file and a Blob of JSON is sent natively, and leaves no blob behind', async () => {
    const metadata = new Blob(['{}'], { type: 'application/json' });
    await metadata.text();
    const form = formOf(['metadata', metadata], ['photo', photo]);
    await leavesNoBlob(async () => {
      const seen = await natively(() => post(form, { 'Content-Type': 'multipart/related' }));
      equal(partsOf(seen), [{ name: 'metadata', filename: 'blob', type: 'application/json', hex: '7b7d' }, PARTS[1]]);
      ok(seen.headers['content-type'].startsWith('multipart/related; boundary='));
    });
    equal(await metadata.text(), '{}');
  });

  test("a form's Blob that is closed just after the call is still sent, also behind a file", async () => {
    for (const others of [[], [['photo', photo]]]) {
      const blob = new Blob(['closed']);
      const sending = post(formOf(...others, ['note', blob]));
      blob.close();
      ok((await sending).text.includes('\r\n\r\nclosed\r\n'));
    }
  });

  test('an abort while a file is being opened sends nothing, and leaves no blob behind', async () => {
    const [endpoint, controller] = [script({}), new AbortController()];
    const form = formOf(['photo', photo], ['note', new Blob([unhex('ff')])]);
    await leavesNoBlob(async () => {
      const outcome = fetch(endpoint.url, { method: 'POST', body: form, signal: controller.signal });
      controller.abort();
      await rejects(outcome, 'AbortError');
      await requestOf(photo).bytes();
      equal((await endpoint.state()).requests, 0);
    });
  });

  test('a file with no type and an unknown extension is sent as bytes', async () => {
    equal((await post({ uri: 'file:///sent/data.xyz' })).headers['content-type'], 'application/octet-stream');
  });

  test("a Blob's multipart type does not replace the app's header", async () => {
    const type = 'multipart/related; boundary=mine';
    const seen = await post(new Blob(['--mine--'], { type: 'multipart/related' }), { 'Content-Type': type });
    equal([seen.headers['content-type'], seen.text], [type, '--mine--']);
  });

  test('a uri that is empty, short or of an unknown scheme is refused, as a body and in a form', async () => {
    const unknown =
      platform === 'ios' ? ['htp://127.0.0.1/a.png', 'content://media/1', 'a'] : ['htp://127.0.0.1/a.png'];
    for (const uri of ['', ...unknown]) {
      const message = new RegExp(uri || 'is empty');
      await rejects(post({ uri }), 'TypeError', message);
      await rejects(post(formOf(['file', { uri, name: 'a', type: 'a/b' }])), 'TypeError', message);
    }
  });

  test('a slice outside its Blob is empty or refused, and never reaches the native side as it is', async () => {
    const outcome = await post(new Blob(['abc']).slice(-9)).then(
      (seen) => seen.text,
      (error) => error.message,
    );
    ok(/^abc$|slice outside/.test(outcome), outcome);
  });

  test('a form can be iterated and changed as the standard says', () => {
    const form = formOf(['a', '1'], ['b', '2'], ['a', '3'], ['c', photo]);
    form.set('a', '4');
    form.delete('b');
    form.set('d', '5');
    const visited = [];
    form.forEach((value, name) => visited.push([name, value]));
    const expected = [
      ['a', '4'],
      ['c', photo],
      ['d', '5'],
    ];
    equal([Array.from(form), Array.from(form.entries()), visited], [expected, expected, expected]);
    equal(
      [Array.from(form.keys()), Array.from(form.values())],
      [
        ['a', 'c', 'd'],
        ['4', photo, '5'],
      ],
    );
    equal([form.get('a'), form.get('b'), form.has('c'), form.has('b')], ['4', null, true, false]);
  });

  if (platform !== 'ios') return;

  test('a URL of a scheme that nothing handles fails by its name', async () => {
    for (const url of ['htp://127.0.0.1/', 'content://media/1']) {
      for (const init of [{}, { method: 'POST', body: 'a' }]) {
        await rejects(fetch(url, init), 'TypeError', new RegExp(`no handler for the URL ${url}`));
      }
    }
  });

  test('a mock of XMLHttpRequest answers for a URL that iOS would not, however late', async () => {
    const { send } = XMLHttpRequest.prototype;
    XMLHttpRequest.prototype.send = async function () {
      await requestOf(photo).bytes();
      this.status = 204;
      this.onloadend();
    };
    const response = await fetch('htp://mocked/').finally(() => Object.assign(XMLHttpRequest.prototype, { send }));
    equal(response.status, 204);
  });

  // The handler is a stand-in for the camera roll's, which gives a video only for ph-upload:.
  test("another module's scheme still goes out, and in a form it asks for the asset to upload", async () => {
    device.files.set('ph://video', unhex('01')).set('ph-upload://video', unhex('0203'));
    equal((await post({ uri: 'ph://video' })).hex, '01');
    equal(partsOf(await post(formOf(['video', { uri: 'ph://video', name: 'a' }])))[0].hex, '0203');
    await rejects(post({ uri: 'ph://gone' }), 'TypeError', /ph:\/\/gone/);
  });

  test("a bare path is a file, and its extension overrides its part's type", async () => {
    const [part] = partsOf(await post(formOf(['photo', { uri: '/sent/a.png', name: 'a', type: 'image/jpeg' }])));
    equal([part.type, part.hex], ['image/png', DIGITS]);
  });
}
