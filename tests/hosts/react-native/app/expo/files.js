// Uploads of expo-file-system's File, which looks like a Blob, is none of React Native's, and has a `uri`.
import { File } from 'expo-file-system';
import { client } from '../../../../support/client.js';
import { equal, ok, reasonOf, unhex } from '../../../../support/harness.js';
import { partsOf } from './reading.js';

const PHOTO = 'file:///documents/photo.png';
const MISSING = 'file:///documents/missing.png';
const DIGITS = '89504e4700ff';

// Its name is its `Symbol.toStringTag`. This bundle is minified, but the one in an app on Hermes is not.
Object.defineProperty(File, 'name', { value: 'File' });

function formOf(entries) {
  const form = new FormData();
  for (const [name, value] of Object.entries(entries)) form.append(name, value);
  return form;
}

export default function files(test, context) {
  const { fetch, device, control, expoFetch } = context;
  // React Native's own fetch cannot send these, so it is no control for them.
  if (control && !expoFetch) return;

  const { script, echo } = client(context);
  const post = (body) => echo({ method: 'POST', body });
  device.files.set(PHOTO, unhex(DIGITS));

  test('sends a File as the body, with its type', async () => {
    const seen = await post(new File(PHOTO));
    equal([seen.hex, seen.headers['content-type']], [DIGITS, 'image/png']);
  });

  test('sends a File in a form, with its name and type', async () => {
    const [title, photo] = partsOf(await post(formOf({ title: 'hi', photo: new File(PHOTO) })));
    equal([title.name, title.hex], ['title', '6869']);
    equal(photo, { name: 'photo', filename: 'photo.png', type: 'image/png', hex: DIGITS });
  });

  test('sends a File that has no type', async () => {
    const file = new File('file:///documents/data');
    device.files.set(file.uri, unhex('00ff'));
    equal([(await post(file)).hex, partsOf(await post(formOf({ file })))[0].hex], ['00ff', '00ff']);
  });

  test('sends a slice of a File, which has no uri, as the body and in a form', async () => {
    const slice = new File(PHOTO).slice(3, 6);
    equal([(await post(slice)).hex, partsOf(await post(formOf({ slice })))[0].hex], ['4700ff', '4700ff']);
  });

  test('sends a form that has both a File and a Blob', async () => {
    const form = formOf({ photo: new File(PHOTO), note: new Blob(['{}'], { type: 'application/json' }) });
    const [photo, note] = partsOf(await post(form));
    equal([photo.type, photo.hex, note.type, note.hex], ['image/png', DIGITS, 'application/json', '7b7d']);
  });

  test('a missing File fails the request by its name, and nothing is sent', async () => {
    const endpoint = script({});
    for (const body of [new File(MISSING), formOf({ photo: new File(MISSING) })]) {
      const { message } = await reasonOf(fetch(endpoint.url, { method: 'POST', body }));
      ok(message.includes(MISSING), message);
    }
    equal((await endpoint.state()).requests, 0);
  });

  if (control) return;

  test('a File that a form names goes out under that name, and is still read by the native side', async () => {
    const form = new FormData();
    form.append('photo', new File(PHOTO), 'holiday.png');
    device.filesRead.length = 0;
    equal(partsOf(await post(form)), [{ name: 'photo', filename: 'holiday.png', type: 'image/png', hex: DIGITS }]);
    equal(device.filesRead, []);
    const throughExpo = await context.fetchOfExpo(`${context.origin}/echo`, { method: 'POST', body: form });
    equal(partsOf(await throughExpo.json())[0].hex, DIGITS);
  });

  test("a File's bytes never come into JavaScript", async () => {
    device.filesRead.length = 0;
    device.blobReads.length = 0;
    equal((await post(new File(PHOTO))).hex, DIGITS);
    equal(partsOf(await post(formOf({ photo: new File(PHOTO) })))[0].hex, DIGITS);
    equal([device.filesRead, device.blobReads.includes(DIGITS.length / 2)], [[], false]);
  });

  test('a Blob that is made of a File holds its bytes or is refused, and is never its text', async () => {
    const read = async () => (await post(new Blob([new File(PHOTO)]))).hex;
    const outcome = await read().catch((error) => error.name);
    ok([DIGITS, 'TypeError'].includes(outcome), outcome);
  });
}
