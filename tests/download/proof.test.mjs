// A file is published only on proof that it is whole.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { setUp } from '../support/downloads.mjs';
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
    test(`a file kept as gzip and paused ${where} its compressed size comes whole, where a 416 has ${answer}`, async () => {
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

test('a whole reply with no length is held to the size that ranges of it gave', async () => {
  const given = await setUp({}, { retries: 0 });
  given.file.before = (_, response, { start }) =>
    start > 0 && response.writeHead(200, { etag: '"v1"' }).end(pattern(700));
  await assert.rejects(given.add().done, { code: 'network', message: /ended early/ });
  assert.equal(existsSync(join(given.folder, 'a.bin')), false);
});

test('a minute of silence is a lost connection, and is counted in ticks', async (t) => {
  const timers = watchTimers(t, (delay) => (delay === 1000 ? 1 : delay));
  // It ignores its signal, too.
  const given = await setUp({}, { retries: 0, fetch: () => new Promise(() => {}) });
  await assert.rejects(given.add().done, { code: 'network', message: /nothing came for 60 seconds/ });
  assert.equal(timers.delays.filter((delay) => delay === 1000).length, 60);
});
