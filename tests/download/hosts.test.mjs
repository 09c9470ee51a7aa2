// What some hosts' file systems cannot do. Windows, Safari and expo-file-system are all stand-ins here.
// Needs: chromium
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { expoStandIn } from '../hosts/react-native/stand-ins/file-systems.js';
import {
  createDownloader,
  directoryStorage,
  reaching,
  serveFile,
  setUp,
  sha256,
  stallingAt,
  until,
} from '../support/downloads.mjs';
import { importPacked } from '../support/packed.mjs';
import { runInBrowser } from '../support/page.mjs';
import { pattern } from '../support/server.mjs';

const { expoStorage } = await importPacked('rill-fetch/download/expo');

function pretendPlatform(t, platform) {
  const real = Object.getOwnPropertyDescriptor(process, 'platform');
  Object.defineProperty(process, 'platform', { value: platform });
  t.after(() => Object.defineProperty(process, 'platform', real));
}

/** Makes `rename` fail with each of `codes` in turn before each time that it works. */
function holdFiles(t, codes) {
  const { rename } = fs;
  let calls = 0;
  fs.rename = async (from, to) => {
    const code = codes[calls++ % (codes.length + 1)];
    if (code) throw Object.assign(new Error(`${code}: rename`), { code });
    return rename(from, to);
  };
  syncBuiltinESMExports();
  t.after(() => {
    fs.rename = rename;
    syncBuiltinESMExports();
  });
}

test('on Windows a rename outlasts a virus scanner', async (t) => {
  pretendPlatform(t, 'win32');
  holdFiles(t, ['EPERM', 'EBUSY', 'EACCES']);
  const { add, folder, file } = await setUp();
  await add().done;
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
});

for (const [platform, code] of [
  ['linux', 'EPERM'],
  ['win32', 'ENOSPC'],
]) {
  test(`${code} on ${platform} is no scanner, and is not tried again`, async (t) => {
    pretendPlatform(t, platform);
    holdFiles(t, [code, code]);
    await assert.rejects((await setUp()).add().done, (error) => error.cause.code === code);
  });
}

test('on Windows a new name that it cannot have is refused at once', async (t) => {
  pretendPlatform(t, 'win32');
  const { add, downloads } = await setUp();
  for (const name of ['what?.mp4', 'a*', '"a"', '<a', 'a>', 'a|b', 'CON', 'nul.txt', 'Com1.tar.gz']) {
    assert.throws(() => add({ name }), { name: 'TypeError', message: /cannot name a download: Windows/ });
  }
  assert.deepEqual(await downloads.list(), []);
  await add({ name: 'console.txt' }).done;
});

test('such a name works elsewhere, and one that is stored still opens on Windows', async (t) => {
  pretendPlatform(t, 'linux');
  const { add, file, folder, storage } = await setUp();
  await add({ name: 'what?' }).done;
  file.before = (_, response, { start }) => start >= 400 && response.writeHead(403).end();
  await assert.rejects(add({ name: 'aux.mp4' }).done);
  file.before = undefined;

  Object.defineProperty(process, 'platform', { value: 'win32' });
  const onWindows = directoryStorage(folder);
  await (await createDownloader({ storage: onWindows })).add(file.url, { name: 'aux.mp4' }).done;
  await onWindows.delete('what?');
  assert.deepEqual(await storage.list(), [{ name: 'aux.mp4', size: 1000 }]);
});

test("in Chromium, later segments go straight to a redirect's target on another origin", async () => {
  const cdn = serveFile({
    before: (_, response) => void response.setHeader('access-control-expose-headers', 'content-range, etag'),
  });
  let redirects = 0;
  function redirect(_, response) {
    redirects++;
    response.writeHead(302, { location: cdn.url }).end();
  }
  const page = `
    import { createDownloader } from 'rill-fetch/download';
    import { opfsStorage } from 'rill-fetch/download/opfs';
    async function main() {
      const downloads = await createDownloader({ storage: opfsStorage() });
      return downloads.add('/model', { name: 'a.bin', segmentSize: 400, sha256: '${sha256(cdn.bytes)}' }).done;
    }`;
  assert.equal((await runInBrowser('chromium', page, { routes: { '/model': redirect } })).size, 1000);
  // If-Range would have needed a preflight, which has no Range.
  assert.deepEqual([redirects, cdn.ranges().sort()], [1, ['bytes=0-399', 'bytes=400-799', 'bytes=800-999']]);
});

test('a browser with no createWritable, as Safari before 26, is refused at once', async () => {
  const page = `
    import { opfsStorage } from 'rill-fetch/download/opfs';
    const main = () => new Promise(() => opfsStorage()).catch(String);`;
  const prelude = 'delete FileSystemFileHandle.prototype.createWritable;';
  assert.match(await runInBrowser('chromium', page, { prelude }), /^TypeError: .*createWritable.*Safari.* 26/);
});

for (const [name, ignoresRange] of [
  ['a segment', false],
  ['a whole response, part of which is already stored,', true],
]) {
  test(`${name} is requested again if an older Expo has misplaced one of its chunks`, async () => {
    let calls = 0;
    async function fetchWithGap(url, init) {
      const response = await fetch(url, init);
      if (calls++ > 0) return response;
      const bytes = new Uint8Array(await response.arrayBuffer());
      const chunks = [bytes.subarray(0, 100), bytes.subarray(200, -50), bytes.subarray(-50)];
      function pull(controller) {
        if (chunks.length > 0) return controller.enqueue(chunks.shift());
        file.ignoresRange = false;
        controller.error(new TypeError('Expo delivered the response out of order. Upgrade expo to 57.0.11 or later'));
      }
      return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }), response);
    }
    const { add, folder, file } = await setUp({ ignoresRange }, { fetch: fetchWithGap });
    await add().done;
    assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
  });
}

/** Starts a download of 2 GiB, of which the server gives only the first segment. */
async function startHuge(storage, options) {
  const bytes = { length: 2 ** 31, subarray: (start, end) => pattern(end - start, start) };
  const file = serveFile({ bytes, before: stallingAt(400) });
  const downloads = await createDownloader({ storage });
  return { file, task: downloads.add(file.url, { name: 'a.bin', segmentSize: 400, ...options }) };
}

test('expo-file-system 19 on Android refuses the sha256 of 2 GiB before any byte is stored', async () => {
  for (const size of [undefined, 2 ** 31]) {
    const { task, file } = await startHuge(expoStorage(expoStandIn()), { sha256: sha256(''), size });
    await assert.rejects(task.done, { code: 'storage', message: /sha256 cannot be checked.*expo-file-system.*2 GiB/ });
    assert.deepEqual([task.loaded, file.requests.length], [0, size ? 0 : 1]);
  }
});

for (const [name, [storage, hash]] of Object.entries({
  'with no sha256': [expoStorage(expoStandIn()), undefined],
  'on iOS': [expoStorage(expoStandIn(undefined, { platform: 'ios' })), sha256('')],
  'with a release that has digest': [expoStorage(expoStandIn(sha256)), sha256('')],
  "with the app's own hashPart": [{ ...expoStorage(expoStandIn()), hashPart: async () => '' }, sha256('')],
})) {
  test(`a download of 2 GiB to expo-file-system goes ahead ${name}`, async () => {
    const { task } = await startHuge(storage, { sha256: hash });
    await Promise.race([task.done, reaching(task, ({ loaded }) => loaded === 400)]);
    await until(async () => (await storage.partSize('a.bin')) === 400);
    assert.equal(task.state, 'running');
    await task.cancel();
  });
}

test('a hash in JavaScript that is slow, as on Hermes, lets other tasks run between its reads', async (t) => {
  const real = expoStorage(expoStandIn());
  let [now, turns] = [0, 0];
  const turnsAtRead = [];
  function readPart(...given) {
    if (turnsAtRead.length === 0) t.mock.method(Date, 'now', () => now++);
    turnsAtRead.push(turns);
    setImmediate(() => turns++);
    return real.readPart(...given);
  }
  const file = serveFile({ bytes: pattern(300_000) });
  const downloads = await createDownloader({ storage: { ...real, readPart } });
  await downloads.add(file.url, { name: 'a.bin', sha256: sha256(file.bytes) }).done;
  assert.deepEqual(turnsAtRead, [0, 1]);
});
