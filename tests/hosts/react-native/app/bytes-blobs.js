// A bytes blob from JavaScript, which must behave as a browser's does.
import { equal, hex, ok, pattern, rejects, sleep, throws, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { leavesNoBlob, postWithXhr, readWith } from './on-device.js';

export default function bytesBlobs(test, { origin }) {
  const blobOf = (digits, type) => new Blob([unhex(digits)], { type });

  test("the global Blob is still React Native's own class, as Expo checks", () => {
    ok(Blob === require('react-native/Libraries/Blob/Blob').default);
  });

  test('a blob that is appended to thousands of times is read and sliced', async () => {
    const bytes = pattern(6000);
    let blob = new Blob([]);
    for (let at = 0; at < bytes.length; at += 2) blob = new Blob([blob, bytes.subarray(at, at + 2)]);
    equal(await blob.bytes(), bytes);
    equal(await blob.slice(5, -5).bytes(), bytes.subarray(5, -5));
  });

  test('a FileReader that is aborted and used again gives only the second blob', async () => {
    const [reader, events] = [new FileReader(), []];
    for (const name of ['abort', 'load', 'error'])
      reader.addEventListener(name, () => events.push([name, reader.result]));
    reader.readAsText(blobOf('61'));
    throws(() => reader.readAsText(blobOf('63')), 'InvalidStateError');
    reader.abort();
    reader.readAsText(blobOf('62'));
    await new Promise((resolve) => (reader.onloadend = resolve));
    await sleep(10);
    equal(events, [
      ['abort', null],
      ['load', 'b'],
    ]);
  });

  test('an aborted read of a native blob stays silent when the reader continues to a bytes blob', async () => {
    const [reader, results, native] = [new FileReader(), [], new Blob(['old'])];
    reader.onload = () => results.push(reader.result);
    await native.text();
    reader.readAsText(native);
    reader.abort();
    reader.readAsText(blobOf('6e6577'));
    await native.text();
    equal(results, ['new']);
  });

  test("FileReader decodes by a BOM, by its label, by the blob's type, or else as UTF-8", async () => {
    const texts = [
      await readWith('readAsText', blobOf('fffee900'), 'latin1'),
      await readWith('readAsText', blobOf('e9'), 'latin1'),
      await readWith('readAsText', blobOf('e9', 'text/plain;charset=iso-8859-1')),
      await readWith('readAsText', blobOf('c3a9'), 'no such charset'),
    ];
    equal(texts, ['é', 'é', 'é', 'é']);
  });

  test('close() frees the native parts, once no other blob has them', () =>
    leavesNoBlob(async () => {
      const native = new Blob(['abc']);
      const inner = new Blob([native, unhex('ff')]);
      const [outer, slice] = [new Blob([inner, inner]), inner.slice(1)];
      for (const blob of [native, inner, inner, slice]) blob.close();
      equal(
        await outer
          .stream()
          .getReader()
          .read()
          .then(({ value }) => hex(value)),
        '616263ff616263ff',
      );
      outer.close();
    }));

  test("a subclass's methods are its own, and can call the class's", async () => {
    class Note extends Blob {
      text() {
        return 'mine';
      }
      slice(start) {
        return super.slice(start + 1);
      }
    }
    const note = new Note([unhex('ff0102')]);
    equal([note.text(), hex(await note.slice(1).bytes())], ['mine', '02']);
  });

  test('XMLHttpRequest sends a bytes blob, with its type unless the app has set one', async () => {
    const seen = await postWithXhr(origin, blobOf('00ff', 'image/png'));
    equal([seen.hex, seen.headers['content-type']], ['00ff', 'image/png']);
    const mixed = await postWithXhr(origin, new Blob([new Blob(['a']), unhex('ff')]), { 'Content-Type': 'a/b' });
    equal([mixed.hex, mixed.headers['content-type']], ['61ff', 'a/b']);
  });

  test('XMLHttpRequest sends nothing after an abort while its blob is being read', async () => {
    const [request, blob] = [new XMLHttpRequest(), new Blob([unhex('ff'), new Blob(['a'])])];
    const sent = device.sent.length;
    request.open('POST', `${origin}/echo?aborted`);
    request.send(blob);
    request.abort();
    await postWithXhr(origin, blob);
    equal(
      device.sent.slice(sent).filter(({ url }) => url.includes('aborted')),
      [],
    );
  });

  test('XMLHttpRequest fails for a bytes blob that cannot be read', async () => {
    const broken = { size: 1, arrayBuffer: () => Promise.reject(new Error('it is gone')) };
    await rejects(postWithXhr(origin, new Blob([broken])), 'TypeError', /it is gone/);
  });

  test('that does not count as a watcher: our requests still pass XMLHttpRequest by', async () => {
    const listeners = () => globalThis.__rctDeviceEventEmitter.listenerCount('didCompleteNetworkResponse');
    await (await fetch(`${origin}/echo`)).text();
    const [before, sent] = [listeners(), device.sent.length];
    const pending = fetch(`${origin}/echo`);
    equal([listeners(), device.sent.length], [before, sent + 1]);
    await (await pending).text();
  });
}
