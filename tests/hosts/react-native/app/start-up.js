// Tests that each need an app in which nothing has happened yet.
import { client, STREAMING } from '../../../support/client.js';
import { drain, equal, ok, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

const binary = (origin) => client({ origin }).script({ steps: [{ hex: '00ff80' }] }).url;

export function firstRequest(test, { origin }) {
  test('importing changes no global, and the undo puts back what install replaced', () => {
    const snapshot = () => Object.getOwnPropertyDescriptors(globalThis);
    // React Native's list of modules sets a global as it loads, which in an app is long before this.
    ok(require('react-native').NativeModules);
    const before = snapshot();
    const isSame = (one, other) => one && other && one.get === other.get && Object.is(one.value, other.value);
    function changed() {
      const now = snapshot();
      return Object.keys({ ...before, ...now }).filter((name) => !isSame(before[name], now[name]));
    }
    const { install, Response: Ours } = require('rill-fetch');
    equal(changed(), []);
    const undos = [install(), install()];
    ok(Response === Ours && typeof TransformStream === 'function' && typeof Symbol.asyncIterator === 'symbol');
    undos.forEach((undo) => undo());
    equal(changed(), []);
  });

  test('the very first request gets a binary response, with no WebAssembly', async () => {
    require('rill-fetch/auto');
    equal([device.hasBlobHandler, typeof WebAssembly], [false, 'undefined']);
    equal(await (await fetch(binary(origin))).bytes(), unhex('00ff80'));
  });

  test('every entry loads', () => {
    ok(require('rill-fetch/js').fetch === require('rill-fetch').fetch);
    const exported = [
      require('rill-fetch/connectivity').watchConnectivity,
      require('rill-fetch/download').createDownloader,
      require('rill-fetch/download/blob-util').blobUtilStorage,
      require('rill-fetch/download/expo').expoStorage,
    ];
    equal(
      exported.map((value) => typeof value),
      Array(4).fill('function'),
    );
  });
}

export function ownStreams(test, { origin }) {
  test("the app's own stream polyfill stays, and bodies are instances of it", async () => {
    const theirs = require('web-streams-polyfill/dist/ponyfill.es5.js');
    globalThis.ReadableStream = theirs.ReadableStream;
    require('rill-fetch/auto');
    const { body } = await fetch(`${origin}/echo`, STREAMING);
    ok(ReadableStream === theirs.ReadableStream && body instanceof theirs.ReadableStream);
    let size = 0;
    for await (const chunk of body) size += chunk.length;
    ok(size > 0);
  });
}

export function foreignBlob(test, { origin }) {
  test("binary responses work where the app has replaced React Native's Blob", async () => {
    globalThis.Blob = class {};
    require('rill-fetch/auto');
    equal(await drain((await fetch(binary(origin))).body), unhex('00ff80'));
    equal([device.sent[0].responseType, await (await fetch(client({ origin }).script({}).url)).text()], ['base64', '']);
  });

  test('so do uploads of a file, which never comes into JavaScript', async () => {
    const [file, form] = [{ uri: 'file:///foreign/a.png', name: 'a.png' }, new FormData()];
    const post = (body) => client({ fetch, origin }).echo({ method: 'POST', body });
    device.files.set(file.uri, unhex('89ff'));
    form.append('file', file);
    equal((await post(file)).hex, '89ff');
    ok((await post(form)).hex.includes('0d0a89ff0d0a'));
    equal(
      device.sent.filter(({ data }) => data.base64),
      [],
    );
  });
}
