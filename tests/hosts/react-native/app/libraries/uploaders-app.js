// The app that uploads through real libraries. They look at the globals as they load, so each is required late.
import '../start.js';
import 'react-native/Libraries/Core/setUpNavigator';
import 'react-native-url-polyfill/auto';
import 'rill-fetch/auto';
import { equal, hex, ok, pattern, runSuites, unhex } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';
import { partsOf } from '../expo/reading.js';
import { finish, plan } from '../plan.js';

const { origin, platform, engine } = plan;
// Hermes has these.
Object.assign(globalThis, { atob: engine.atob, btoa: engine.btoa });

const photo = { uri: 'file:///uploaders/a.png', name: 'a.png', type: 'image/png' };
const PARTS = [
  { name: 'note', filename: undefined, type: undefined, hex: 'c3a9' },
  { name: 'photo', filename: 'a.png', type: 'image/png', hex: hex(pattern(3000)) },
];

function photoForm() {
  const form = new FormData();
  form.append('note', 'é');
  form.append('photo', photo);
  return form;
}

const WITH_PROGRESS = {
  ky: (url, body, onUploadProgress) => require('ky').default.post(url, { body, onUploadProgress }).json(),
  async axios(url, body, onUploadProgress) {
    const headers = { 'Content-Type': 'multipart/form-data' };
    return (await require('axios').default.post(url, body, { adapter: 'fetch', headers, onUploadProgress })).data;
  },
  wretch(url, body, onUpload) {
    const client = require('wretch').default(url).addon(require('wretch/addons/progress').default());
    return client.onUpload(onUpload).body(body).post().json();
  },
};

const RETRYING = {
  ky: (url, body) =>
    require('ky')
      .default.put(url, { body, retry: { delay: () => 1 } })
      .json(),
  async 'fetch-retry'(url, body) {
    const retrying = require('fetch-retry')(fetch, { retryOn: [503], retryDelay: 1 });
    return (await retrying(new Request(url, { method: 'PUT', body }))).json();
  },
};

function uploaders(test) {
  device.files.set(photo.uri, pattern(3000));

  for (const [name, upload] of Object.entries(WITH_PROGRESS)) {
    test(`${name} uploads a form with a file, with progress of its own`, async () => {
      let calls = 0;
      equal(partsOf(await upload(`${origin}/echo`, photoForm(), () => calls++)), PARTS);
      ok(calls > 0, 'there was no progress');
    });
  }

  for (const [name, upload] of Object.entries(RETRYING)) {
    test(`${name} sends a form with a file again`, async () => {
      equal(partsOf(await upload(`${origin}/flaky?${platform}-${name}`, photoForm())), PARTS);
    });
  }

  test("Firebase Storage's uploadString and uploadBytes", async () => {
    const { connectStorageEmulator, getStorage, ref, uploadBytes, uploadString } = require('@firebase/storage');
    const storage = getStorage(require('@firebase/app').initializeApp({ projectId: 'test', storageBucket: 'bucket' }));
    connectStorageEmulator(storage, '127.0.0.1', Number(new URL(origin).port));
    const uploads = [
      uploadString(ref(storage, 'a'), 'AP+A', 'base64'),
      uploadBytes(ref(storage, 'b'), unhex('00ff80')),
    ];
    for (const { metadata } of await Promise.all(uploads)) ok(metadata.customMetadata.hex.includes('0d0a00ff800d0a'));
  });

  test('tus-js-client uploads a bytes blob in chunks', async () => {
    const { Upload } = require('tus-js-client');
    let upload;
    await new Promise((onSuccess, onError) => {
      upload = new Upload(new Blob([pattern(3000)]), {
        endpoint: `${origin}/tus/`,
        chunkSize: 1024,
        onSuccess,
        onError,
      });
      upload.start();
    });
    equal(await (await fetch(upload.url)).bytes(), pattern(3000));
  });
}

finish(runSuites([uploaders], {}));
