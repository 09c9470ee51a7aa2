// No exception may unwind through the core. One that did would leave its task hanging, and would leak a part of the
// core's stack, so that after a few dozen every download failed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blobUtilStandIn } from '../hosts/react-native/stand-ins/file-systems.js';
import { createDownloader, sha256 } from '../support/downloads.mjs';
import { importPacked } from '../support/packed.mjs';

const { blobUtilStorage } = await importPacked('rill-fetch/download/blob-util');

const URL = 'http://127.0.0.1/file';
const newStorage = () => ({ ...blobUtilStorage(blobUtilStandIn('android')), hashPart: undefined });
const respond = (headers) => new Response('body', { headers: { 'content-length': '4', ...headers } });

async function download(options) {
  const downloads = await createDownloader({
    storage: newStorage(),
    fetch: async () => respond(),
    retries: 0,
    ...options,
  });
  return downloads.add(URL, { name: 'a.bin', sha256: sha256('body') }).done;
}

function fail() {
  throw new Error('faulty');
}

const METHODS = Object.keys(newStorage()).filter((name) => !['list', 'delete', 'path'].includes(name));

test('a storage method that throws, or whose getter does, gives a storage error', async () => {
  // A record that cannot be removed does not fail a finished file, and these two are only looked for.
  const needed = METHODS.filter((name) => !['removeRecord', 'hashPart', 'appendPart'].includes(name));
  assert.ok(needed.length >= 8);
  for (const method of needed) {
    for (const descriptor of [{ value: fail }, { get: fail }]) {
      const storage = Object.defineProperty(newStorage(), method, descriptor);
      await assert.rejects(download({ storage }), { code: 'storage', message: /faulty/ }, method);
    }
  }
});

for (const [method, results] of Object.entries({
  readPart: [undefined, null, 'text', new ArrayBuffer(4), { length: 4 }],
  listRecords: [undefined, null],
  partSize: [NaN, -1, '4', {}],
})) {
  test(`a ${method} that gives the wrong type fails with a storage error that names it`, async () => {
    for (const result of results) {
      const storage = { ...newStorage(), [method]: async () => result };
      await assert.rejects(download({ storage }), { code: 'storage', message: new RegExp(`${method} must give`) });
    }
  });
}

test('a fetch that gives something other than a response of bytes fails with a network error', async () => {
  const streaming = (chunk) => new Response(new ReadableStream({ pull: (controller) => controller.enqueue(chunk) }));
  const throwing = (member) => Object.defineProperty(respond(), member, { get: fail });
  const members = ['status', 'headers', 'type', 'redirected', 'url', 'body'];
  for (const response of [undefined, {}, ...[null, undefined, 'text'].map(streaming), ...members.map(throwing)]) {
    await assert.rejects(download({ fetch: async () => response }), { code: 'network' });
  }
});

test('a lone surrogate anywhere in a stored record does not stop the storage from opening', async () => {
  const lone = 'a\ud800';
  const damages = [{ url: URL + lone }, { headers: [['x', lone]] }, { sha256: lone }, { remote: { etag: lone } }];
  for (const damage of [...damages, { name: lone }]) {
    const record = { version: 1, name: 'a.bin', url: URL, headers: [], segmentSize: 9, remote: {}, verified: false };
    const storage = newStorage();
    await storage.list();
    await storage.writeRecord('a.bin', JSON.stringify({ ...record, ...damage }));
    const tasks = await (await createDownloader({ storage, fetch: async () => respond() })).list();
    assert.equal(tasks.length, damage.name ? 0 : 1);
    for (const task of tasks) {
      task.resume();
      const outcome = await task.done.then(({ size }) => size).catch(({ code }) => code);
      assert.equal(outcome, damage.sha256 ? 'sha256' : 4);
    }
  }
});

test('downloads still work after hundreds of such failures', async () => {
  for (let round = 0; round < 200; round++) {
    await assert.rejects(download({ storage: { ...newStorage(), readPart() {} } }), { code: 'storage' });
  }
  assert.deepEqual(await download(), { name: 'a.bin', size: 4 });
});
