// The file name that is the third argument of a form's `append` and `set`.
import { client } from '../../../support/client.js';
import { equal, ok, unhex } from '../../../support/harness.js';
import { partsOf } from './expo/reading.js';
import { postWithXhr } from './on-device.js';

const URI = 'file:///forms/recording';
const CONTENTS = '612c62';
const type = 'text/csv';

const VALUES = {
  'a Blob': () => new Blob(['a,b'], { type }),
  'a bytes blob': () => new Blob([unhex(CONTENTS)], { type }),
  'a File': () => new File(['a,b'], 'own.txt', { type }),
  'a File of bytes': () => new File([unhex(CONTENTS)], 'own.txt', { type }),
  "another library's blob": () => ({ size: 3, type, arrayBuffer: async () => unhex(CONTENTS).buffer }),
  'a { uri }': () => ({ uri: URI, type }),
  'a { uri, name }': () => ({ uri: URI, name: 'own.txt', type }),
};

export default function formNames(test, context) {
  const { echo } = client(context);
  const send = async (form) => partsOf(await echo({ method: 'POST', body: form }));
  const namesIn = (parts) => parts.map((part) => part.filename);
  context.device.files.set(URI, unhex(CONTENTS));

  for (const [kind, make] of Object.entries(VALUES)) {
    test(`append and set each send ${kind} under the given name, and leave the app's object alone`, async () => {
      const value = make();
      const ownName = value.name;
      const form = new FormData();
      form.append('second', 'to be replaced');
      form.append('first', value, 'report.csv');
      form.set('second', value, 'copy.csv');
      const parts = await send(form);
      equal(
        parts.map((part) => [part.name, part.filename, part.hex]),
        [
          ['second', 'copy.csv', CONTENTS],
          ['first', 'report.csv', CONTENTS],
        ],
      );
      equal([form.get('first').name, form.get('first').type, value.name], ['report.csv', type, ownName]);
    });
  }

  test('a named blob keeps its type, and comes back from the form as a File', async () => {
    const form = new FormData();
    form.append('a', VALUES['a Blob'](), 'a.csv');
    form.append('b', new File(['a,b'], 'own.txt', { type, lastModified: 5 }), 'b.csv');
    ok(form.get('a') instanceof File);
    equal([await form.get('a').text(), form.get('b').lastModified], ['a,b', 5]);
    equal(
      (await send(form)).map((part) => part.type),
      [type, type],
    );
  });

  test('without a name, a file keeps its own and a blob is called "blob"', async () => {
    const form = new FormData();
    for (const kind of ['a Blob', 'a File', 'a File of bytes', 'a { uri, name }']) form.append('file', VALUES[kind]());
    equal(namesIn(await send(form)), ['blob', 'own.txt', 'own.txt', 'own.txt']);
  });

  test('a name beside a string is ignored, and so is a name that is not a string', async () => {
    const form = new FormData();
    form.append('text', 'a,b', 'report.csv');
    form.append('file', VALUES['a { uri, name }'](), { contentType: type });
    equal(namesIn(await send(form)), [undefined, 'own.txt']);
  });

  for (const kind of ['a Blob', 'a { uri }']) {
    test(`quotes and line breaks in the name of ${kind} are escaped`, async () => {
      const form = new FormData();
      form.append('file', VALUES[kind](), 'a"\r\nb.csv');
      equal(namesIn(await send(form)), ['a%22%0D%0Ab.csv']);
    });
  }

  test('XMLHttpRequest sends a { uri } under the given name too', async () => {
    const form = new FormData();
    form.append('file', VALUES['a { uri }'](), 'report.csv');
    equal(namesIn(partsOf(await postWithXhr(context.origin, form))), ['report.csv']);
  });
}
