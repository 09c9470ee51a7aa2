// The next segment is asked for while this one arrives. No test here is timed: the server holds things back.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createDownloader, directoryStorage, newFolder, serveFile, setUp, until } from '../support/downloads.mjs';
import { random } from '../support/harness.js';
import { pattern } from '../support/server.mjs';

/** Sends the headers of a range and its first byte. Returns a function that sends the rest. */
function begin(response, { start, end }, total = 1000) {
  response.writeHead(206, { 'content-range': `bytes ${start}-${end - 1}/${total}`, 'content-length': end - start });
  response.write(pattern(1, start));
  return () => response.end(pattern(end - start - 1, start + 1));
}

async function arrives({ add, folder, file }, options) {
  await add(options).done;
  assert.deepEqual(readFileSync(join(folder, 'a.bin')), file.bytes);
}

test('a segment that overtakes the one before it is still stored after it', async () => {
  let finishFirst;
  const given = await setUp({
    before(_, response, range) {
      if (range.start === 400) response.on('finish', () => sleep(20).then(finishFirst));
      if (range.start === 0) finishFirst = begin(response, range);
      return range.start === 0;
    },
  });
  await arrives(given);
  assert.equal(given.file.requests.length, 3);
});

test('only one segment is asked for beside the one that is arriving, and a pause drops both', async () => {
  const closed = [];
  const given = await setUp({
    before: (_, response, range) => closed.push(once(response, 'close')) && begin(response, range),
  });
  const task = given.add({ segmentSize: 100 });
  await until(() => closed.length === 2 && task.loaded === 1);
  await sleep(50);
  task.pause();
  await Promise.all(closed);
  assert.deepEqual(given.file.ranges(), ['bytes=0-99', 'bytes=100-199']);
});

test('a storage that is slow holds the network back at three segments', async () => {
  const [file, real] = [serveFile(), directoryStorage(newFolder())];
  let letWrite;
  const mayWrite = new Promise((resolve) => (letWrite = resolve));
  const storage = { ...real, appendPart: (name, bytes) => mayWrite.then(() => real.appendPart(name, bytes)) };
  const task = (await createDownloader({ storage })).add(file.url, { name: 'a.bin', segmentSize: 100 });
  await until(() => file.requests.length >= 3);
  await sleep(50);
  assert.equal(file.requests.length, 3);
  letWrite();
  await task.done;
  assert.equal(file.requests.length, 10);
});

test('a response that comes early is read meanwhile, but no further than was asked', async () => {
  let pulled = 0;
  const pull = (controller) => controller.enqueue(new Uint8Array(10).fill(pulled++));
  async function fetch(_, { headers }) {
    const range = new Headers(headers).get('range').replace('=', ' ');
    const body = new ReadableStream(range.startsWith('bytes 0') ? {} : { pull }, { highWaterMark: 0 });
    return new Response(body, { status: 206, headers: { 'content-range': `${range}/1000` } });
  }
  const task = (await setUp({}, { fetch })).add();
  await until(() => pulled >= 40);
  await sleep(20);
  assert.equal(pulled, 41);
  await task.cancel();
});

for (const [name, refuse] of Object.entries({
  'a 429': (response) => response.writeHead(429).end(),
  'a 403': (response) => response.writeHead(403).end(),
  'a reset': (response) => response.destroy(),
})) {
  test(`a server that meets a second connection with ${name} gets one at a time, at no retry`, async () => {
    let [refusals, finishFirst] = [0, undefined];
    function before(_, response, range) {
      if (range.start === 0) return (finishFirst = begin(response, range));
      if (range.start !== 100 || refusals++ > 0) return false;
      refuse(response);
      return finishFirst();
    }
    const given = await setUp({ before }, { retries: 0 });
    await arrives(given, { segmentSize: 100 });
    const inTurn = [300, 400, 500, 600, 700, 800, 900].map((start) => `bytes=${start}-${start + 99}`);
    assert.deepEqual(
      given.file.ranges().filter((range) => inTurn.includes(range)),
      inTurn,
    );
    assert.equal(refusals, 2);
  });
}

test('a whole file that is sent in place of an early segment is dropped before its turn', async () => {
  const given = await setUp();
  let finishFirst;
  given.file.before = (_, response, range) => {
    if (range.start === 0) return (finishFirst = begin(response, range));
    given.file.before = undefined;
    response.on('close', finishFirst);
    return response.writeHead(200, { 'content-length': 1000 }).write('x') || true;
  };
  await arrives(given);
});

test('any mix of delays, short ranges, errors and lost connections gives the right file', async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { below } = random(seed);
    async function before(_, response, { start, end }) {
      const [fault, part] = [below(8), start + 1 + below(end - start)];
      await sleep(below(6));
      if (fault === 0) return response.writeHead(503).end();
      if (fault === 1) return response.destroy();
      if (fault === 2) return begin(response, { start, end: part })();
      if (fault === 3) return begin(response, { start, end: Math.min(end + 30, 1000) })();
      if (fault === 4) return begin(response, { start, end }) && sleep(2).then(() => response.destroy());
      return false;
    }
    await arrives(await setUp({ before }, { retries: 100, retryDelay: 0 }), { segmentSize: 50 + below(100) });
  }
});
