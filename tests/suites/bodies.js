// The Body mixin: each reader, the locked and disturbed rules, and the parsers behind them.
import {
  concat,
  drain,
  equal,
  ok,
  pattern,
  random,
  reasonOf,
  rejects,
  streamOf,
  throws,
  unhex,
} from '../support/harness.js';

const encode = (text) => new TextEncoder().encode(text);

export default function bodies(test, { rill: { Response }, rounds = 200 }) {
  const typed = (body, type) => new Response(body, { headers: { 'content-type': type } });
  const blobBytes = (blob) => new Response(blob).bytes();
  const sources = {
    string: (text) => text,
    bytes: encode,
    buffer: (text) => encode(text).buffer,
    blob: (text) => new Blob([text]),
    stream: (text) => streamOf(...random(1).cut(encode(text), 2)),
  };

  for (const [name, make] of Object.entries(sources)) {
    test(`every reader reads a ${name}`, async () => {
      for (const text of ['\ufeff{"a":"é😀"}', '']) {
        const response = () => typed(make(text), 'Text/Plain; Charset=UTF-16');
        const blob = await response().blob();
        equal(
          [await response().text(), blob.type, blob instanceof Blob],
          [text.slice(1), 'text/plain;charset=utf-16', true],
        );
        const all = [
          await response().bytes(),
          new Uint8Array(await response().arrayBuffer()),
          await drain(response().body),
          await blobBytes(blob),
        ];
        for (const bytes of all) equal(bytes, encode(text));
        if (text) equal(await response().json(), { a: 'é😀' });
        else await rejects(response().json(), 'SyntaxError');
      }
    });

    test(`a ${name} is read once, and its clone is a copy`, async () => {
      const response = new Response(make('abc'));
      const [before, twin] = [response.body, response.clone()];
      equal([before.locked, response.body === before, response.bodyUsed], [true, false, false]);
      (await response.body.getReader().read()).value.fill(0);
      const text = twin.text();
      equal([twin.bodyUsed, twin.body.locked, await text], [true, true, 'abc']);
      await rejects(twin.bytes(), 'TypeError', /already been read/);
      throws(() => twin.clone());
    });

    test(`a ${name} is locked by a reader, and disturbed by read, cancel and pipeTo`, async () => {
      const response = new Response(make('abc'));
      const reader = response.body.getReader();
      await rejects(response.text(), 'TypeError', /locked/);
      throws(() => new Response(response.body));
      reader.releaseLock();
      equal([response.bodyUsed, await response.text()], [false, 'abc']);

      const read = (body) => ((each) => each.read().then(() => each.releaseLock()))(body.getReader());
      for (const disturb of [read, (body) => body.cancel(), (body) => body.pipeTo(new WritableStream())]) {
        const each = new Response(make('abc'));
        const done = disturb(each.body);
        ok(each.bodyUsed);
        await done;
        await rejects(each.text());
      }
    });
  }

  test('only the first byte-order mark is dropped', async () => {
    equal(await new Response(streamOf(new Uint8Array(0), encode('\ufeff\ufeffa'))).text(), '\ufeffa');
  });

  test('binary survives blob(), and text() replaces it', async () => {
    const blob = await new Response(pattern(300)).blob();
    equal(await blobBytes(blob), pattern(300));
    equal(await blobBytes(blob.slice(250, 253)), unhex('fa0001'));
    equal(await new Response(unhex('61f09f9862c080eda080')).text(), 'a\ufffdb\ufffd\ufffd\ufffd\ufffd\ufffd');
  });

  test("a stream's error and a wrong chunk reach the reader", async () => {
    const error = new RangeError('mine');
    const failing = () => new Response(new ReadableStream({ pull: (controller) => controller.error(error) }));
    ok((await reasonOf(failing().text())) === error && (await reasonOf(failing().clone().blob())) === error);
    for (const chunk of ['text', new ArrayBuffer(1), new Int8Array(1), null])
      await rejects(new Response(streamOf(chunk)).text(), 'TypeError', /Uint8Array/);
  });

  if (typeof ReadableByteStreamController === 'function') {
    test('a BYOB reader fills its own buffer', async () => {
      const reader = new Response('abcde').body.getReader({ mode: 'byob' });
      const sizes = [];
      for (let step; !(step = await reader.read(new Uint8Array(2))).done;) sizes.push(step.value.length);
      equal(sizes, [2, 2, 1]);
      ok((await new Response(new Blob([])).body.getReader({ mode: 'byob' }).read(new Uint8Array(2))).done);
    });
  }

  const entriesOf = async (form) => {
    const describe = async ([name, value]) =>
      typeof value === 'string' ? [name, value] : [name, value.name, value.type, Array.from(await blobBytes(value))];
    return Promise.all(Array.from(form._parts ?? form, describe));
  };

  test('formData() reads a urlencoded body', async () => {
    const form = await typed(
      'a=1=2&&b+c=%C3%A9%zz+&d&=e&%EF%BB%BFf=%ff',
      'application/x-www-form-urlencoded',
    ).formData();
    equal(await entriesOf(form), [
      ['a', '1=2'],
      ['b c', 'é%zz '],
      ['d', ''],
      ['', 'e'],
      ['\ufefff', '\ufffd'],
    ]);
    await rejects(typed('a=1', 'text/plain').formData(), 'TypeError', /Content-Type/);
  });

  const multipart = concat([
    encode('preamble\r\n--x y \r\ncontent-disposition: form-data; name=plain\r\n\r\né\r\n--x\r\n--x y\r\n'),
    encode('Content-Disposition: form-data; filename="a;b%22.bin"; name="file"\r\nContent-Type: image/png\r\n\r\n'),
    unhex('00ff0d0a'),
    encode('\r\n--x y--\r\nepilogue'),
  ]);
  const MULTIPART = 'multipart/form-data; boundary="x y"';

  test('formData() reads a multipart body', async () => {
    equal(await entriesOf(await typed(multipart, MULTIPART).formData()), [
      ['plain', 'é\r\n--x'],
      ['file', 'a;b".bin', 'image/png', [0, 255, 13, 10]],
    ]);
    await rejects(typed(multipart, 'multipart/form-data').formData(), 'TypeError', /boundary/);
    await rejects(typed(multipart.slice(0, -14), MULTIPART).formData(), 'TypeError', /closing boundary/);
  });

  test('a damaged multipart body gets a TypeError or a form, and never worse', async () => {
    const { below, pick } = random(2);
    let refused = 0;
    for (let round = 0; round < rounds; round++) {
      const damaged = multipart.slice(0, multipart.length - below(20));
      for (let edits = below(4); edits >= 0; edits--)
        damaged[below(damaged.length)] = pick([0, 10, 13, 34, 45, 58, 59, 61, 255]);
      const outcome = await typed(damaged, MULTIPART)
        .formData()
        .catch((error) => error);
      ok(outcome instanceof FormData || /not valid multipart/.test(outcome.message), `round ${round}: ${outcome}`);
      if (outcome instanceof TypeError) refused++;
    }
    ok(refused > 0 && refused < rounds);
  });

  test('any form, cut into any chunks, comes back the same', async () => {
    const { below, pick, times, cut } = random(3);
    const text = () => times(5, () => pick(['a', '"', '\r\n', '--', ';', '=', '\\', 'é', '😀', ' '])).join('');
    for (let round = 0; round < rounds / 5; round++) {
      const form = new FormData();
      times(4, () => form.append(text(), below(2) ? text() : new File([text()], `f${text()}`, { type: 'a/b' })));
      const sent = new Response(form);
      const received = await typed(
        streamOf(...cut(await drain(sent.body), 40)),
        sent.headers.get('content-type'),
      ).formData();
      equal(await entriesOf(received), await entriesOf(form), `round ${round}`);
    }
  });
}
