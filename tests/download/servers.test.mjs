// The downloader against servers that behave, and servers that do not.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { createDownloader, cutAfter, serveFile, setUp, sha256 } from '../support/downloads.mjs';
import { pattern } from '../support/server.mjs';
import { watchTimers } from '../support/timers.mjs';

async function succeeds({ add, folder, file }, options) {
  assert.deepEqual(await add(options).done, { name: 'a.bin', size: file.bytes.length });
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
  assert.deepEqual(readdirSync(join(folder, '.rill-fetch')), []);
}

async function fails({ add, storage }, expected, options) {
  const task = add(options);
  await assert.rejects(task.done, expected);
  assert.deepEqual([task.state, await storage.list()], ['failed', []]);
  return task;
}

const partial = (response, range, headers) =>
  response.writeHead(206, { 'content-range': `bytes ${range}`, ...headers });

test('fetches segments, guarded by If-Range', async () => {
  const given = await setUp();
  await succeeds(given, {
    size: 1000,
    sha256: sha256(given.file.bytes).toUpperCase(),
    headers: { Range: 'bytes=5-6', 'X-Key': 'k' },
  });
  assert.deepEqual(
    given.file.requests.map((headers) => [headers.range, headers['if-range'], headers['x-key']]).sort(),
    [
      ['bytes=0-399', undefined, 'k'],
      ['bytes=400-799', '"v1"', 'k'],
      ['bytes=800-999', '"v1"', 'k'],
    ],
  );
});

for (const [name, settings] of Object.entries({
  'an empty file': { bytes: pattern(0) },
  'an empty file of unknown length': { bytes: pattern(0), hidesTotal: true },
  'a file of one byte': { bytes: pattern(1) },
  'a whole number of segments': { bytes: pattern(800) },
  'an unknown length': { hidesTotal: true },
  'a server that ignores Range': { ignoresRange: true },
  'a server that ignores Range and gives no length': { ignoresRange: true, hidesTotal: true },
  'no validators': { etag: null },
  'a weak ETag': { etag: 'W/"v1"' },
  'a server that gives less than was asked': {
    before: (_, response, { start }) => partial(response, `${start}-${start + 99}/1000`).end(pattern(100, start)),
  },
  'a range that is sent as a 200': {
    before: (_, response, { start, end }) =>
      response
        .writeHead(200, { 'content-range': `bytes ${start}-${end - 1}/1000`, 'content-length': end - start })
        .end(pattern(end - start, start)),
  },
  'a range that is sent as a 200 with no length': {
    before: (_, response, { start, end }) =>
      response.writeHead(200, { 'content-range': `bytes ${start}-${end - 1}/1000` }).end(pattern(end - start, start)),
  },
  'a file that is labelled as HTML': {
    before: (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(pattern(1000)),
  },
  'ranges of the compressed file': {
    before: (_, response, range) =>
      range &&
      partial(response, '0-9/300', { 'content-encoding': 'gzip' }).end(gzipSync(pattern(1000)).subarray(0, 10)),
  },
})) {
  test(`copes with ${name}`, async () => succeeds(await setUp(settings)));
}

const [MONDAY, TUESDAY] = ['Mon, 01 Jan 2024 00:00:00 GMT', 'Tue, 02 Jan 2024 00:00:00 GMT'];
for (const [name, [first, second]] of Object.entries({
  'If-Range': [{}, { etag: '"v2"' }],
  'the ETag, where If-Range is ignored': [{ ignoresIfRange: true }, { etag: '"v2"' }],
  'a weak ETag': [{ etag: 'W/"v1"' }, { etag: 'W/"v2"' }],
  'Last-Modified': [{ etag: null, modified: MONDAY, ignoresIfRange: true }, { modified: TUESDAY }],
  'its size': [{ etag: null }, { bytes: pattern(1200, 7) }],
  'a 416': [{ etag: null }, { bytes: pattern(300, 7) }],
})) {
  test(`notices a changed file by ${name}`, async () => {
    const given = await setUp(first);
    given.file.before = (_, __, range) =>
      range.start > 0 && !Object.assign(given.file, { bytes: pattern(1000, 7), before: undefined }, second);
    const { size } = await given.add().done;
    assert.deepEqual([size, readFileSync(join(given.folder, 'a.bin'))], [given.file.bytes.length, given.file.bytes]);
    assert.notDeepEqual(given.file.bytes.subarray(0, 9), pattern(9));
  });
}

test('drops the whole response that a changed file brings, and starts over in ranges', async () => {
  const given = await setUp();
  let dropped;
  given.file.before = (request, response, { start }) => {
    if (start < 800 || request.headers['if-range'] !== '"v1"') return false;
    Object.assign(given.file, { bytes: pattern(1000, 7), etag: '"v2"' });
    dropped = once(response, 'close');
    // The rest never comes, so the download ends only if it does not wait for it.
    response.writeHead(200, { etag: '"v2"', 'content-length': 1000 }).write('x');
    return true;
  };
  await succeeds(given);
  await dropped;
  assert.deepEqual(
    given.file.requests
      .filter((headers) => headers['if-range'] === '"v2"')
      .map(({ range }) => range)
      .sort(),
    ['bytes=400-799', 'bytes=800-999'],
  );
});

test('takes the whole response in the end, from servers that never agree on a validator', async () => {
  const given = await setUp();
  given.file.before = () => void (given.file.etag = `"${given.file.requests.length}"`);
  await succeeds(given);
});

for (const encoding of ['aws-chunked', 'identity', 'UTF-8']) {
  test(`keeps to ranges with Content-Encoding: ${encoding}`, async () => {
    const given = await setUp({ before: (_, response) => void response.setHeader('content-encoding', encoding) });
    await succeeds(given);
    assert.deepEqual(given.file.ranges().sort(), ['bytes=0-399', 'bytes=400-799', 'bytes=800-999']);
  });
}

test('a URL that expires in mid-file fails with its 403, and a new one resumes from there', async () => {
  const expires = (request, response, { start }) =>
    start >= 800 && !request.url.includes('new') && response.writeHead(403).end();
  const given = await setUp({ before: expires });
  const task = await fails(given, { code: 'http', status: 403 });
  const asked = given.file.requests.length;
  assert.equal(task.loaded, 800);
  task.resume({ url: `${given.file.url}?sig=new` });
  await task.done;
  assert.deepEqual(given.file.ranges().slice(asked), ['bytes=800-999']);
  assert.deepEqual(readFileSync(join(given.folder, 'a.bin')), given.file.bytes);
});

test('asks once for the whole file from mirrors that have their own ETags and ignore If-Range', async () => {
  const given = await setUp({ ignoresIfRange: true });
  given.file.before = (_, __, range) => void (given.file.etag = range?.start ? '"second"' : '"first"');
  await succeeds(given);
  assert.equal(given.file.ranges().filter((range) => !range).length, 1);
});

test('gives up on a file that keeps changing and is never sent whole', async () => {
  const given = await setUp();
  given.file.before = (_, response, range) => {
    const start = range?.start ?? 0;
    return partial(response, `${start}-${start + 99}/1000`, { etag: `"${given.file.requests.length}"` }).end(
      pattern(100),
    );
  };
  await fails(given, { code: 'changed' });
});

for (const [name, [message, before]] of Object.entries({
  'no Content-Range': [/Access-Control-Expose-Headers/, (_, response) => response.writeHead(206).end('x')],
  'a malformed Content-Range': [/malformed/, (_, response) => partial(response, '9-0/5').end('x')],
  'another range': [/not the range/, (_, response) => partial(response, '1-1/1000').end('x')],
  'more bytes than its range': [/longer/, (_, response) => partial(response, '0-1/1000').end('xyz')],
})) {
  test(`refuses a 206 with ${name}`, async () => {
    assert.equal((await fails(await setUp({ before }), { code: 'range', message })).loaded, 0);
  });
}

test('never saves an error page, and retries only where that can help', async () => {
  for (const [status, requests] of [
    [404, 1],
    [401, 1],
    [204, 1],
    [429, 3],
    [503, 3],
  ]) {
    const given = await setUp(
      { before: (_, response) => response.writeHead(status).end('<h1>Sorry</h1>') },
      { retries: 2 },
    );
    await fails(given, { code: 'http', status, message: new RegExp(`${status}`) });
    assert.deepEqual([given.file.requests.length, await given.storage.partSize('a.bin')], [requests, undefined]);
  }
});

test('never saves a login page that comes with a 200, and keeps what it has', async () => {
  const login = serveFile({
    before: (_, response) =>
      response.writeHead(200, { 'content-type': 'text/html; charset=utf-8', etag: '"page"' }).end('<h1>Log in</h1>'),
  });
  for (const from of [0, 400]) {
    const given = await setUp({
      before: (_, response, { start }) => start >= from && response.writeHead(302, { location: login.url }).end(),
    });
    assert.equal((await fails(given, { code: 'range', message: /login page/ })).loaded, from);
    assert.equal((await given.add({ name: 'page.html' }).done).size, 15);
  }
});

for (const [name, headers] of Object.entries({
  'Retry-After in seconds': { 'retry-after': '7' },
  "a date in Retry-After, by the server's clock": { 'retry-after': 'Mon Jan  1 00:00:07 2024', date: MONDAY },
  RateLimit: { ratelimit: '"resolvers";r=0;t=7' },
})) {
  test(`waits as long as ${name} says`, async (t) => {
    const timers = watchTimers(t, (delay) => (delay === 7000 ? 1 : delay));
    const given = await setUp();
    given.file.before = (_, response) => given.file.requests.length === 1 && response.writeHead(429, headers).end();
    await succeeds(given);
    assert.equal(timers.delays.filter((delay) => delay === 7000).length, 1);
  });
}

test('sends Last-Modified in If-Range only if it is at least a second older than its response', async () => {
  for (const [date, expected] of [
    [TUESDAY, MONDAY],
    [MONDAY, undefined],
  ]) {
    const given = await setUp({ etag: null, modified: MONDAY });
    given.file.before = (_, response, { start }) =>
      start >= 400 ? response.writeHead(403).end() : void response.setHeader('date', date);
    await assert.rejects(given.add().done);
    // The decision must survive a restart, so another downloader finishes the file.
    Object.assign(given.file, { before: undefined, requests: [] });
    const [task] = await (await createDownloader({ storage: given.storage })).list();
    task.resume();
    await task.done;
    assert.deepEqual(
      given.file.requests.map((headers) => headers['if-range']),
      [expected, expected],
    );
  }
});

test('resumes from the last byte after each lost connection, for as long as that gets further', async () => {
  const before = (_, response, { start, end }) =>
    end - start > 150 && cutAfter(partial(response, `${start}-${end - 1}/1000`), pattern(150, start));
  const given = await setUp({ before }, { retries: 1 });
  await succeeds(given);
  for (const range of ['bytes=150-549', 'bytes=300-699']) assert.ok(given.file.ranges().includes(range), range);
});

test('gives up on a server that ignores Range and always drops at the same byte', async () => {
  const before = (_, response) => cutAfter(response.writeHead(200, { 'content-length': 1000 }), pattern(500));
  const given = await setUp({ before }, { retries: 2 });
  await fails(given, { code: 'network' });
  assert.equal(given.file.requests.length, 3);
});

test('a wrong size or hash leaves nothing, and spares the earlier file', async () => {
  for (const [settings, options, code] of [
    [{}, { size: 999 }, 'size'],
    [{ hidesTotal: true }, { size: 999 }, 'size'],
    [{ hidesTotal: true }, { size: 1001 }, 'size'],
    [{}, { sha256: sha256('x') }, 'sha256'],
  ]) {
    const { add, folder } = await setUp(settings);
    writeFileSync(join(folder, 'a.bin'), 'earlier');
    await assert.rejects(add(options).done, { code });
    assert.deepEqual(
      [readFileSync(join(folder, 'a.bin'), 'utf8'), readdirSync(join(folder, '.rill-fetch'))],
      ['earlier', []],
    );
    assert.equal((await add().done).size, 1000);
  }
});
