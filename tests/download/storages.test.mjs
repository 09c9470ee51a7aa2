// Needs: chromium, firefox, webkit
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { blobUtilStandIn, expoStandIn } from '../hosts/react-native/stand-ins/file-systems.js';
import storageContract from '../suites/storage.js';
import { createDownloader, directoryStorage, newFolder, serveFile, server, sha256 } from '../support/downloads.mjs';
import { fileRoute } from '../support/file-route.mjs';
import { importPacked } from '../support/packed.mjs';
import { engines, runInBrowser } from '../support/page.mjs';
import { report, runHere } from '../support/report.mjs';
import { pattern } from '../support/server.mjs';

const { blobUtilStorage } = await importPacked('rill-fetch/download/blob-util');
const { expoStorage } = await importPacked('rill-fetch/download/expo');

const bytes = pattern(100_000);
serveFile({ bytes }, '/file');

const blobUtil = (platform) => [
  () => blobUtilStandIn(platform, sha256),
  blobUtilStorage,
  (place, storage, name) => place.files.get(storage.path(name)),
];
const expo = (digest) => [
  () => expoStandIn(digest),
  expoStorage,
  (place, storage, name) => new place.File(storage.uri(name)).open().readBytes(1e6),
];

for (const [name, [newPlace, openAt, read]] of Object.entries({
  'a Node directory': [newFolder, directoryStorage, (place, _, file) => readFileSync(join(place, file))],
  'a stand-in for react-native-blob-util on Android': blobUtil('android'),
  'a stand-in for react-native-blob-util on iOS': blobUtil('ios'),
  'a stand-in for expo-file-system': expo(sha256),
  'a stand-in for an older expo-file-system': expo(undefined),
})) {
  let place;
  const storage = {
    open: () => openAt((place = newPlace())),
    again: () => openAt(place),
    contentsOf: (...given) => read(place, ...given),
  };
  test(name, (t) =>
    runHere(t, [storageContract], { ...storage, createDownloader, origin: server.origin, sha256: sha256(bytes) }),
  );
}

// WebKitGTK has no origin-private file system.
for (const engine of engines.filter((name) => name !== 'webkit')) {
  const page = `
    import { createDownloader } from 'rill-fetch/download';
    import { opfsStorage } from 'rill-fetch/download/opfs';
    import storageContract from './suites/storage.js';
    import { runSuites } from './support/harness.js';
    let folders = 0;
    const main = ({ origin }) => runSuites([storageContract], {
      open: () => opfsStorage('test-' + ++folders),
      again: () => opfsStorage('test-' + folders),
      contentsOf: async (storage, name) => new Uint8Array(await (await storage.file(name)).arrayBuffer()),
      createDownloader, origin, sha256: '${sha256(bytes)}',
    });`;
  test(`the origin-private file system of ${engine}`, async (t) =>
    report(t, await runInBrowser(engine, page, { routes: { '/file': fileRoute({ bytes }) } })));
}
