// What a new downloader finds in a storage. The two React Native file systems are stand-ins.
import assert from 'node:assert/strict';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { test } from 'node:test';
import { blobUtilStandIn, expoStandIn } from '../hosts/react-native/stand-ins/file-systems.js';
import { createDownloader, directoryStorage, newFolder, serveFile, setUp, sha256 } from '../support/downloads.mjs';
import { importPacked } from '../support/packed.mjs';
import { pattern } from '../support/server.mjs';

const { blobUtilStorage } = await importPacked('rill-fetch/download/blob-util');
const { expoStorage } = await importPacked('rill-fetch/download/expo');

const recordOf = (name, url, more) =>
  JSON.stringify({ version: 1, name, url, headers: [], segmentSize: 400, remote: {}, verified: false, ...more });
const listIn = async (storage) => (await createDownloader({ storage })).list();

/** The last is 180 bytes long, and 540 when it is decomposed. */
const NAMES = ['résumé.pdf', '강의.mp4', 'ガイド.pdf', '강'.repeat(60)].map((name) => name.normalize('NFC'));

function listingDecomposed(storage) {
  return { ...storage, listRecords: async () => (await storage.listRecords()).map((name) => name.normalize('NFD')) };
}

for (const [label, open] of Object.entries({
  'react-native-blob-util on iOS': () => blobUtilStorage(blobUtilStandIn('ios', sha256)),
  'expo-file-system on iOS': () => expoStorage(expoStandIn(sha256, { platform: 'ios' })),
  "an app's own storage": () => listingDecomposed(directoryStorage(newFolder())),
})) {
  test(`names that ${label} lists decomposed come back as they were given`, async () => {
    const storage = open();
    const file = serveFile({ before: (_, response, { start }) => start >= 400 && response.writeHead(403).end() });
    const first = await createDownloader({ storage });
    for (const name of NAMES) await assert.rejects(first.add(file.url, { name, segmentSize: 400 }).done);
    file.before = undefined;

    const tasks = await listIn(storage);
    assert.deepEqual(tasks.map(({ name, loaded }) => [name, loaded]).sort(), NAMES.map((name) => [name, 400]).sort());
    for (const task of tasks) task.resume();
    await Promise.all(tasks.map(({ done }) => done));
    assert.deepEqual(
      await storage.list(),
      NAMES.toSorted().map((name) => ({ name, size: 1000 })),
    );
    assert.deepEqual(await storage.listRecords(), []);
  });
}

test('two spellings of one name are one download', async () => {
  const { add, storage } = await setUp();
  const task = add({ name: NAMES[0] });
  assert.equal(add({ name: NAMES[0].normalize('NFD') }), task);
  await task.done;
  assert.deepEqual(await storage.list(), [{ name: NAMES[0], size: 1000 }]);
});

test('a name that was given decomposed comes back so, and a folder copied from iOS opens', async () => {
  const [file, decomposed] = [serveFile(), NAMES[0].normalize('NFD')];
  for (const [storage, given] of [
    [blobUtilStorage(blobUtilStandIn('ios', sha256)), decomposed],
    [directoryStorage(newFolder()), NAMES[0]],
  ]) {
    await storage.list();
    await storage.writeRecord(decomposed, recordOf(given, file.url));
    await storage.appendPart(decomposed, pattern(123));
    const [task] = await listIn(storage);
    assert.deepEqual([task.name, task.loaded], [decomposed, 123]);
    task.resume();
    assert.equal((await task.done).size, 1000);
  }
});

test('writes format 1, member for member', async () => {
  const modified = 'Mon, 01 Jan 2024 00:00:00 GMT';
  const before = (_, response, { start }) => start >= 400 && response.writeHead(403).end();
  const { add, file, storage } = await setUp({ before, modified });
  const hash = sha256(file.bytes);
  await assert.rejects(add({ size: 1000, sha256: hash, headers: { Accept: 'a/b' } }).done);
  assert.equal(
    await storage.readRecord('a.bin'),
    `{"version":1,"name":"a.bin","url":"${file.url}","headers":[["accept","a/b"]],"size":1000,"sha256":"${hash}",` +
      `"segmentSize":400,"remote":{"total":1000,"etag":"\\"v1\\"","lastModified":"${modified}"},"verified":false}`,
  );
});

test('a damaged member costs a record its place only where it cannot do without', async () => {
  const opens = [{ size: 'x' }, { size: -1 }, { sha256: 5 }, { remote: { total: null, etag: 7 } }, { unknown: 1 }];
  const lost = [
    { url: 5 },
    { headers: [['a']] },
    { segmentSize: 0 },
    { remote: null },
    { verified: 1 },
    { version: '1' },
  ];
  const { storage, file } = await setUp();
  const names = [...opens, ...lost].map((damage) => encodeURIComponent(JSON.stringify(damage)));
  for (const name of names)
    await storage.writeRecord(name, recordOf(name, file.url, JSON.parse(decodeURIComponent(name))));
  for (const text of ['null', '[]', '5', '']) await storage.writeRecord(`bare${text}`, text);
  const listed = (await listIn(storage)).map(({ name, total }) => [name, total]);
  assert.deepEqual(
    listed,
    names
      .slice(0, opens.length)
      .sort()
      .map((name) => [name, undefined]),
  );
});

test('a record that an editor saved with a byte-order mark is resumed', async () => {
  const { storage, file } = await setUp();
  await storage.writeRecord('a.bin', `\ufeff${recordOf('a.bin', file.url)}\r\n`);
  await storage.appendPart('a.bin', pattern(900));
  const [task] = await listIn(storage);
  task.resume();
  assert.deepEqual([(await task.done).size, file.ranges()], [1000, ['bytes=900-1299']]);
});

for (const [label, module, open] of [
  ['react-native-blob-util', blobUtilStandIn('android', sha256), blobUtilStorage],
  ['expo-file-system', expoStandIn(sha256), expoStorage],
]) {
  test(`a file that moves while ${label} lists its folder is skipped`, async () => {
    const storage = open(module);
    module.disk.movesDuringListing.push('gone.json');
    await (await createDownloader({ storage })).add(serveFile().url, { name: 'a.bin' }).done;
    assert.deepEqual([await storage.list(), await storage.listRecords()], [[{ name: 'a.bin', size: 1000 }], []]);
  });
}

test('opens while another downloader works in the folder, and does that one no harm', async () => {
  const { add, folder, storage } = await setUp({}, { concurrency: 8 });
  let working = true;
  const all = Promise.all(Array.from({ length: 60 }, (_, index) => add({ name: `${index}.bin` }).done));
  const ended = all.finally(() => (working = false));
  async function keepOpening() {
    while (working) await listIn(directoryStorage(folder));
  }
  await Promise.all([ended, keepOpening(), keepOpening(), keepOpening()]);
  assert.deepEqual([(await storage.list()).length, await storage.listRecords()], [60, []]);
});

test('a record that goes just as it is read is no failure, but a storage that stays broken is', async () => {
  const { storage, file } = await setUp();
  await storage.writeRecord('a', recordOf('a', file.url));
  const gone = () => Promise.reject(new Error('ENOENT'));
  await assert.rejects(listIn({ ...storage, readRecord: gone }), { code: 'storage', message: /ENOENT/ });
  const readRecord = async (name) => (await storage.readRecord(name)) && storage.removeRecord(name).then(gone);
  assert.deepEqual(await listIn({ ...storage, readRecord }), []);
});

test('the directory entries that are read grow only as the tasks do', async (t) => {
  const { readdir } = fs;
  let entries = 0;
  fs.readdir = async (...given) => {
    const names = await readdir(...given);
    entries += names.length;
    return names;
  };
  syncBuiltinESMExports();
  t.after(() => {
    fs.readdir = readdir;
    syncBuiltinESMExports();
  });
  const { add } = await setUp({ bytes: pattern(10) });
  await Promise.all(Array.from({ length: 200 }, (_, index) => add({ name: `${index}.bin` }).done));
  assert.ok(entries > 0 && entries <= 3 * 200, `${entries} entries`);
});
