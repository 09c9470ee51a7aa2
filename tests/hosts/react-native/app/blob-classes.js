// Blob and File as install() leaves them.
import { client } from '../../../support/client.js';
import { drain, equal, hex, ok, pattern, sleep, throws, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { readWith } from './on-device.js';

export default function blobClasses(test, context) {
  const { fetch } = context;
  const { script, echo } = client(context);
  const fetched = async (steps) => fetch(script({ headers: { 'content-type': 'image/png' }, steps }).url);

  test('a native blob has the readers of the standard, and stays native', async () => {
    const blob = new Blob(['hé', new Blob(['llo'])], { type: 'text/plain' });
    const bytes = unhex('68c3a96c6c6f');
    ok(blob instanceof Blob && blob.constructor === Blob && typeof blob.data.blobId === 'string');
    equal(await blob.text(), 'héllo');
    equal(await blob.bytes(), bytes);
    equal(new Uint8Array(await blob.arrayBuffer()), bytes);
    equal(await drain(blob.slice(1, 3).stream()), unhex('c3a9'));
    equal([await new Blob().text(), (await drain(new Blob([]).stream())).length], ['', 0]);
  });

  test('a large native blob is read whole, from any offset', async () => {
    const blob = await (await fetched([{ fill: 900_001 }])).blob();
    equal(await blob.slice(2).bytes(), pattern(900_001).subarray(2));
  });

  test("reading or sending the app's blob does not keep it from being closed", async () => {
    const blob = new Blob(['abc']);
    const { blobId } = blob.data;
    await drain(blob.stream());
    await echo({ method: 'POST', body: blob });
    blob.close();
    while (device.blobs.has(blobId)) await sleep(5);
  });

  test('both constructors take bytes, beside strings and blobs, as they were at the call', async () => {
    const bytes = unhex('00ff8001');
    const parts = [bytes.subarray(1, 3), 'é', new Blob(['a']), bytes.buffer, new Blob([unhex('fe')])];
    const blob = new Blob(parts, { type: 'a/b' });
    const file = new File(parts, 'x.bin', { lastModified: 5 });
    bytes.fill(0);
    equal([blob instanceof Blob, blob.size, blob.type], [true, 10, 'a/b']);
    equal([file instanceof File, file instanceof Blob, file.name, file.lastModified], [true, true, 'x.bin', 5]);
    equal(hex(await file.bytes()), 'ff80c3a96100ff8001fe');
    equal(hex(await blob.slice(1, -4).bytes()), '80c3a96100');
    equal((await echo({ method: 'PUT', body: blob })).hex, 'ff80c3a96100ff8001fe');
  });

  test('a subclass of File keeps its own members, with either kind of part', () => {
    class Photo extends File {
      get kind() {
        return 'photo';
      }
    }
    for (const part of ['text', unhex('ff')]) equal(new Photo([part], 'a').kind, 'photo');
  });

  test("another library's blob is read, and never turned into text", async () => {
    const theirs = { size: 2, type: '', arrayBuffer: async () => unhex('00ff').buffer };
    equal(hex(await new Blob(['a', theirs]).bytes()), '6100ff');
    const form = new FormData();
    form.append('theirs', theirs);
    form.append('ours', new File([unhex('fe01')], 'b'));
    const sent = (await echo({ method: 'POST', body: form })).hex;
    ok(sent.includes('0d0a00ff0d0a') && sent.includes('0d0afe010d0a'), sent);
  });

  test('FileReader reads a bytes blob, and what cannot says so', async () => {
    const blob = new Blob([unhex('c3a9')], { type: 'a/b' });
    equal([await readWith('readAsDataURL', blob), await readWith('readAsText', blob)], ['data:a/b;base64,w6k=', 'é']);
    equal(new Uint8Array(await readWith('readAsArrayBuffer', blob)), unhex('c3a9'));
    throws(() => JSON.stringify(blob.data), 'TypeError', /holds bytes from JavaScript/);
    throws(() => URL.createObjectURL(blob), 'TypeError', /holds bytes from JavaScript/);
  });

  test('a rewrapped response gives the native blob unread, and uses the original up', async () => {
    const original = await fetched([{ hex: '89ff00' }]);
    const reads = device.blobReads.length;
    const once = new Response(original.body, original);
    const blob = await new Response(once.body, once).blob();
    equal([typeof blob.data.blobId, blob.type, device.blobReads.length], ['string', 'image/png', reads]);
    ok(original.bodyUsed && original.body.locked);
    equal(await readWith('readAsDataURL', blob), 'data:image/png;base64,if8A');
  });
}
