// How the downloader decides that a file is complete.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { setUp, sha256 } from '../support/downloads.mjs';
import { pattern } from '../support/server.mjs';
import { watchTimers } from '../support/timers.mjs';

async function arrives({ add, folder }, bytes) {
  await add().done;
  assert.ok(readFileSync(join(folder, 'a.bin')).equals(bytes));
}

/** Stores what an earlier run would have left: the first bytes of a version whose size it never learnt. */
async function leave({ storage, file }, bytes) {
  const remote = { etag: '"v1"' };
  const record = { version: 1, name: 'a.bin', url: file.url, headers: [], segmentSize: 400, remote, verified: false };
  await storage.writeRecord('a.bin', JSON.stringify(record));
  await storage.appendPart('a.bin', bytes);
}

const plain = pattern(100_000);
const compressed = gzipSync(plain);

for (const hidesTotal of [true, false]) {
  for (const [where, stored] of [
    ['before', -100],
    ['at', 0],
    ['past', 100],
  ]) {
    const answer = hidesTotal ? 'no size' : 'that size';
    test(`a gzipped file paused ${where} its compressed size arrives whole, if a 416 has ${answer}`, async () => {
      function before(_, response, range) {
        if (!(range?.start >= compressed.length)) response.setHeader('content-encoding', 'gzip');
      }
      const given = await setUp({ bytes: compressed, hidesTotal, before });
      await leave(given, plain.subarray(0, compressed.length + stored));
      await arrives(given, plain);
    });
  }
}

test('a file of unknown size is proved whole by its last byte, and not fetched twice', async () => {
  const given = await setUp({ hidesTotal: true });
  await arrives(given, pattern(1000));
  assert.deepEqual(given.file.ranges().slice(2), ['bytes=800-1199', 'bytes=1000-1399', 'bytes=999-1398']);
});

for (const size of [300, 400]) {
  test(`a 416 for another version of ${size} bytes does not finish the 400 that are stored`, async () => {
    const given = await setUp({
      bytes: pattern(size, 7),
      etag: '"v2"',
      ignoresIfRange: true,
      hidesTotal: size === 300,
    });
    await leave(given, pattern(400));
    await arrives(given, pattern(size, 7));
  });
}

test('a 200 with just the range that was asked for, and nothing to say so, is not the file', async () => {
  function before(_, response, range) {
    const length = range && range.end - range.start;
    return range && response.writeHead(200, { 'content-length': length }).end(pattern(length, range.start));
  }
  await arrives(await setUp({ before }), pattern(1000));
});

test('a whole response with no length is held to the size that ranges of it gave', async () => {
  const given = await setUp({}, { retries: 0 });
  given.file.before = (_, response, { start }) =>
    start > 0 && response.writeHead(200, { etag: '"v1"' }).end(pattern(700));
  await assert.rejects(given.add().done, { code: 'network', message: /ended early/ });
  assert.equal(existsSync(join(given.folder, 'a.bin')), false);
});

/**
 * Answers the first request with a chunked 200 that ends after `length` bytes. The server ends it properly, which is
 * how a cut looks on a host that hides cuts. `later` is the `before` hook of the other requests.
 */
async function setUpChunked({ length, later, ...settings }, options) {
  const given = await setUp({ bytes: pattern(5000), ...settings }, options);
  const { file } = given;
  file.before = (request, response, range) => {
    if (file.requests.length > 1) return later?.(request, response, range);
    return response.writeHead(200, file.etag === null ? {} : { etag: '"v1"' }).end(pattern(length));
  };
  return given;
}

test("a cut that Node's own fetch reports as complete is found by one more request", async () => {
  const given = await setUp({ bytes: pattern(5000) }, { fetch });
  given.file.before = (_, response) => {
    given.file.before = undefined;
    response.writeHead(200, { etag: '"v1"', connection: 'close', 'transfer-encoding': 'chunked' });
    response.write(pattern(2000), () => response.socket.end());
    return true;
  };
  await arrives(given, pattern(5000));
});

for (const [name, settings] of Object.entries({
  'a range with the size': { length: 2000 },
  'a range without the size': { length: 2000, hidesTotal: true },
  'a whole response with a length': { length: 2000, ignoresRange: true },
  'a range, after a cut before the first chunk': { length: 0 },
})) {
  test(`a chunked body that ends early is noticed by ${name}`, async () => {
    await arrives(await setUpChunked(settings), pattern(5000));
  });
}

test('a chunked body that is short of size or sha256 is resumed, and not deleted', async () => {
  for (const options of [{ size: 5000 }, { sha256: sha256(pattern(5000)) }]) {
    const { add, file } = await setUpChunked({ length: 2000 });
    assert.equal((await add({ ...options, segmentSize: 5000 }).done).size, 5000);
    assert.deepEqual(file.ranges(), ['bytes=0-4999', 'bytes=1999-6998', 'bytes=2000-6999']);
  }
});

test('without a validator, the rest of a longer file is never joined to a chunked body', async () => {
  await arrives(await setUpChunked({ length: 2000, etag: null, bytes: pattern(5000, 7) }), pattern(5000, 7));
});

for (const [name, later] of Object.entries({
  'confirms its end': undefined,
  'ignores Range and gives no length': (_, response) => response.writeHead(200).end(pattern(5000)),
  'serves its link only once': (_, response) => response.writeHead(403).end('x'.repeat(6000)),
  'has a longer version by now': (_, response) =>
    response.writeHead(200, { etag: '"v2"', 'content-length': 6000 }).end(pattern(6000)),
})) {
  test(`a complete chunked body is published after one more request to a server that ${name}`, async () => {
    const given = await setUpChunked({ length: 5000, later }, { retries: 0 });
    await arrives(given, pattern(5000));
    assert.deepEqual(given.file.ranges(), ['bytes=0-399', 'bytes=4999-5398']);
  });
}

test('a chunked body of the given size needs no other request', async () => {
  const { add, file } = await setUpChunked({ length: 5000 });
  await add({ size: 5000 }).done;
  assert.equal(file.requests.length, 1);
});

test('a check of the end that fails is retried by itself, and nothing is published without it', async () => {
  for (const later of [(_, response) => response.writeHead(503).end(), (request) => request.socket.destroy()]) {
    const { add, file, storage } = await setUpChunked({ length: 2000, later }, { retries: 1 });
    await assert.rejects(add().done, { code: /http|network/ });
    assert.deepEqual([file.ranges().slice(1), await storage.list()], [['bytes=1999-2398', 'bytes=1999-2398'], []]);
  }
});

test('a minute of silence is a lost connection, and is counted in ticks', async (t) => {
  const timers = watchTimers(t, (delay) => (delay === 1000 ? 1 : delay));
  // It ignores its signal, too.
  const given = await setUp({}, { retries: 0, fetch: () => new Promise(() => {}) });
  await assert.rejects(given.add().done, { code: 'network', message: /nothing came for 60 seconds/ });
  assert.equal(timers.delays.filter((delay) => delay === 1000).length, 60);
});
