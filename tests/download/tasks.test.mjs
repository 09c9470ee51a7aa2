// The downloader as an app drives it.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  createDownloader,
  directoryStorage,
  newFolder,
  serveFile,
  setUp,
  sha256,
  stallingAt,
  until,
} from '../support/downloads.mjs';
import { pattern } from '../support/server.mjs';

const work = (folder, name = '') => join(folder, '.rill-fetch', name);
const atRest = (folder) => until(() => !readdirSync(work(folder)).some((name) => name.endsWith('.lock')));

/** A task that has stored its first segment and waits for the other two. */
async function halfDone(options, downloaderOptions) {
  const given = await setUp({ before: stallingAt(400) }, downloaderOptions);
  const task = given.add(options);
  await until(async () => given.file.requests.length === 3 && (await given.storage.partSize('a.bin')) === 400);
  given.file.before = undefined;
  return { ...given, task };
}

test('tells its subscribers, one of which may throw', async (t) => {
  const logged = t.mock.method(console, 'error', () => {});
  const task = (await setUp()).add();
  const seen = [];
  task.subscribe(() => assert.fail('mine'));
  task.subscribe((snapshot) => seen.push(snapshot));
  task.subscribe(() => seen.push('once'))();
  await task.done;
  assert.deepEqual(seen.splice(1, 1), ['once']);
  assert.deepEqual(seen.at(-1), {
    name: 'a.bin',
    url: task.url,
    state: 'done',
    loaded: 1000,
    total: 1000,
    error: undefined,
  });
  assert.ok(
    seen.length > 3 &&
      seen.every(({ loaded }, index) => loaded >= (seen[index - 1]?.loaded ?? 0)) &&
      logged.mock.callCount() > 0,
  );
});

test('pauses and resumes, however fast', async () => {
  const { task, file, folder, storage } = await halfDone();
  task.pause();
  await atRest(folder);
  assert.deepEqual([task.state, task.loaded, await storage.list()], ['paused', 400, []]);
  for (let round = 0; round < 20; round++) [task.resume, task.pause].forEach((action) => action());
  task.resume();
  await task.done;
  assert.deepEqual([readFileSync(join(folder, 'a.bin')), file.ranges()[3]], [file.bytes, 'bytes=400-799']);
});

test('cancelling removes everything, and frees the name at once', async () => {
  const { task, folder, downloads, add } = await halfDone();
  task.cancel();
  await assert.rejects(task.done, { name: 'AbortError', code: 'cancelled' });
  assert.deepEqual([task.state, readdirSync(work(folder)), await downloads.list()], ['cancelled', [], []]);
  add().cancel();
  const other = serveFile({ bytes: pattern(10, 3) });
  await downloads.add(other.url, { name: 'a.bin' }).done;
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), other.bytes);
});

test('comes back paused in a moved folder, without its credentials, and takes them again', async () => {
  const { task, folder, file } = await halfDone({
    headers: { Authorization: 'Bearer secret', 'X-Api-Key': 'secret', Cookie: 'secret', Accept: 'video/*' },
  });
  task.pause();
  await atRest(folder);
  const text = readFileSync(work(folder, 'a.bin.json'), 'utf8');
  assert.ok(!text.includes('secret') && !text.includes(folder));
  const moved = join(newFolder(), 'moved');
  renameSync(folder, moved);

  file.before = (request, response) => !request.headers.authorization && response.writeHead(401).end();
  const [restored] = await (await createDownloader({ storage: directoryStorage(moved) })).list();
  assert.deepEqual([restored.name, restored.state, restored.loaded, restored.total], ['a.bin', 'paused', 400, 1000]);
  restored.resume();
  await assert.rejects(restored.done, { status: 401 });
  assert.equal(file.requests.at(-1).accept, 'video/*');
  restored.resume({ headers: { Authorization: 'Bearer new' }, url: `${file.url}?signed=again` });
  await restored.done;
  assert.deepEqual(
    [readFileSync(join(moved, 'a.bin')), file.ranges().filter((range) => range.startsWith('bytes=0')).length],
    [file.bytes, 1],
  );
});

test('opens a record of format 1, and leaves alone what it cannot understand', async () => {
  const [folder, file] = [newFolder(), serveFile()];
  const stored = {
    'old.bin.json':
      `{"version":1,"name":"old.bin","url":"${file.url}","headers":[["accept","a/b"]],"size":1000,` +
      `"sha256":"${sha256(file.bytes)}","segmentSize":500,` +
      `"remote":{"total":1000,"etag":"\\"v1\\""},"verified":false}`,
    'old.bin.part': pattern(123),
    'later.bin.json': '{"version":2}',
    'later.bin.part': 'theirs',
    'broken.bin.json': '{"vers',
    'broken.bin.part': 'stale',
    'escape.json':
      `{"version":1,"name":"../escape","url":"${file.url}","headers":[],` +
      '"segmentSize":1,"remote":{},"verified":false}',
  };
  mkdirSync(work(folder));
  for (const [name, contents] of Object.entries(stored)) writeFileSync(work(folder, name), contents);
  const downloads = await createDownloader({ storage: directoryStorage(folder) });
  const [task, ...others] = await downloads.list();
  task.resume();
  await task.done;
  assert.deepEqual([others, file.ranges(), file.requests[0].accept], [[], ['bytes=123-622', 'bytes=623-999'], 'a/b']);
  await assert.rejects(downloads.add(file.url, { name: 'later.bin' }).done, /later release/);
  assert.equal(readFileSync(work(folder, 'later.bin.part'), 'utf8'), 'theirs');
  await downloads.add(file.url, { name: 'broken.bin' }).done;
  assert.deepEqual(readFileSync(join(folder, 'broken.bin')), file.bytes);
});

test('a full disk leaves the task resumable', async () => {
  const [folder, file] = [newFolder(), serveFile()];
  const real = directoryStorage(folder);
  let room = 550;
  async function appendPart(name, bytes) {
    await real.appendPart(name, bytes.subarray(0, room));
    if ((room -= bytes.length) < 0)
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  }
  const task = (await createDownloader({ storage: { ...real, appendPart } })).add(file.url, {
    name: 'a.bin',
    segmentSize: 400,
  });
  await assert.rejects(
    task.done,
    (error) => error.code === 'storage' && error.cause.code === 'ENOSPC' && /no space/.test(error.message),
  );
  room = 1000;
  task.resume();
  await task.done;
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
  assert.ok(file.ranges().includes('bytes=550-949'));
});

test('two tasks never write one file', async () => {
  const { task, add, downloads, folder, file } = await halfDone();
  assert.equal(add(), task);
  for (const [url, name] of [
    [`${file.url}?other`, 'a.bin'],
    [file.url, 'A.BIN'],
  ])
    assert.throws(() => downloads.add(url, { name }), { code: 'conflict' });
  const [twin] = await (await createDownloader({ storage: directoryStorage(folder) })).list();
  twin.resume();
  await assert.rejects(twin.done, /another downloader/);
  task.pause();
  task.resume();
  await task.done;
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
});

for (const [how, open] of Object.entries({
  listed: async (downloads) => (await downloads.list())[0],
  added: (downloads, url) => downloads.add(url, { name: 'a.bin' }),
})) {
  test(`cancelling a task that a second tab has ${how} fails while the first tab writes the file`, async () => {
    const { task, folder, file, storage } = await halfDone();
    const second = await createDownloader({ storage: directoryStorage(folder) });
    const twin = await open(second, file.url);
    await Promise.all(
      [twin.cancel(), twin.cancel(), twin.done].map((each) => assert.rejects(each, { code: 'conflict' })),
    );
    assert.deepEqual([twin.state, twin.error.code, await second.list()], ['failed', 'conflict', [twin]]);
    assert.equal(await storage.partSize('a.bin'), 400);

    task.pause();
    await atRest(folder);
    await twin.cancel();
    assert.deepEqual([twin.state, readdirSync(work(folder))], ['cancelled', []]);
  });
}

test('a second tab that was opened first cannot cancel that file either, but can cancel another URL', async () => {
  const { add, folder, file, storage } = await setUp({ before: stallingAt(400) });
  const second = await createDownloader({ storage: directoryStorage(folder) });
  const task = add();
  await until(async () => (await storage.partSize('a.bin')) === 400);
  await second.add(`${file.url}?other`, { name: 'a.bin' }).cancel();
  await assert.rejects(second.add(file.url, { name: 'a.bin' }).cancel(), { code: 'conflict' });
  assert.equal(await storage.partSize('a.bin'), 400);
  await task.cancel();
});

test("another process's lock holds until it goes untouched, as when its process id is reused", async () => {
  const { add, folder } = await setUp();
  const lock = work(folder, `${sha256('a.bin').slice(0, 32)}_${process.ppid}_0_x.lock`);
  writeFileSync(lock, '');
  await assert.rejects(add().done, { code: 'conflict' });
  utimesSync(lock, 0, 0);
  await add().done;
});

test('a claim in the folder of its key holds likewise, and is cleared away with it', async () => {
  const { add, folder } = await setUp();
  const key = sha256('a.bin').slice(0, 32);
  const claim = work(folder, `${key}.lock/${key}_${process.ppid}_0_x.lock`);
  mkdirSync(work(folder, `${key}.lock`));
  writeFileSync(claim, '');
  await assert.rejects(add().done, { code: 'conflict' });
  utimesSync(claim, 0, 0);
  await add().done;
  assert.deepEqual(readdirSync(work(folder)), []);
});

test('of two downloaders that add a name at once, at least one gets the file', async () => {
  const { file, folder, add } = await setUp();
  const other = await createDownloader({ storage: directoryStorage(folder) });
  await Promise.any([add().done, other.add(file.url, { name: 'a.bin' }).done]);
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
});

test('a cancel that comes while the file moves into place is too late', async () => {
  const real = directoryStorage(newFolder());
  function publishPart(name) {
    task.cancel();
    return real.publishPart(name);
  }
  const storage = { ...real, publishPart };
  const task = (await createDownloader({ storage })).add(serveFile().url, { name: 'a.bin' });
  assert.deepEqual([[await task.done], task.state], [await real.list(), 'done']);
});

test('names each bad argument', async () => {
  const { add, downloads, storage } = await setUp();
  for (const name of [
    '../a',
    '/etc/a',
    'a/b',
    'a\\b',
    'C:a',
    '..',
    '',
    'a\0',
    'a.',
    'é'.repeat(101),
    '.RILL-fetch',
    '\ud800',
    undefined,
  ]) {
    assert.throws(() => add({ name }), { name: 'TypeError', message: /name/ });
  }
  for (const options of [{ size: -1 }, { size: '1' }, { sha256: 'abc' }, { segmentSize: 0 }, { segmentSize: 1.5 }])
    assert.throws(() => add(options), new RegExp(Object.keys(options)[0]));
  assert.throws(() => add({ headers: { a: '\n.\n.' } }), /header/);
  for (const url of ['file:///etc/passwd', 'nowhere', 'http://user:secret@127.0.0.1/'])
    assert.throws(() => downloads.add(url, { name: 'a' }), /URL/);
  for (const options of [
    { storage: {} },
    { concurrency: 0 },
    { retries: -1 },
    { fetch: 1 },
    { wifiOnly: true },
    { connectivity: {} },
    { connectivity: 1 },
    { appState: {} },
  ]) {
    await assert.rejects(createDownloader({ storage, ...options }), new RegExp(Object.keys(options)[0]));
  }
  assert.deepEqual(await downloads.list(), []);
});

test('runs so many at a time, and saves those that wait', async () => {
  const { add, file, storage } = await setUp({ before: stallingAt(0) }, { concurrency: 2 });
  const tasks = ['a', 'b', 'c'].map((name) => add({ name }));
  await until(async () => file.requests.length === 2 && (await storage.listRecords()).length === 3);
  assert.deepEqual(
    tasks.map(({ state }) => state),
    ['running', 'running', 'queued'],
  );
  file.before = undefined;
  tasks[0].cancel();
  await tasks[2].done;
  await tasks[1].cancel();
});

test('the oldest task runs first, also after it was paused', async () => {
  const { add } = await setUp({ before: stallingAt(0) }, { concurrency: 1 });
  const tasks = ['a', 'b', 'c', 'd'].map((name) => add({ name }));
  tasks[1].pause();
  tasks[1].resume();
  tasks[0].pause();
  assert.deepEqual(
    tasks.map(({ state }) => state),
    ['paused', 'running', 'queued', 'queued'],
  );
  await Promise.all(tasks.map((task) => task.cancel()));
});

test("works with the app's own fetch", async () => {
  let calls = 0;
  function counting(url, init) {
    calls++;
    return fetch(url, init);
  }
  await (await setUp({}, { fetch: counting })).add().done;
  assert.equal(calls, 3);
});
