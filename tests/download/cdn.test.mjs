// Downloads from hosts that redirect to signed URLs, from caches and CDNs, and from links that work once.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createDownloader, cutAfter, serveFile, server, setUp, sha256 } from '../support/downloads.mjs';
import { pattern } from '../support/server.mjs';

async function arrives({ add, folder }, options, bytes = pattern(1000)) {
  await add({ segmentSize: 100, ...options }).done;
  assert.ok(readFileSync(join(folder, 'a.bin')).equals(bytes));
}

/**
 * `file` is the first host. It redirects each request to `cdn`, with a new signature that is good for `uses` requests.
 * `refuse` answers the requests after those.
 */
async function setUpRedirect({ uses = Infinity, origin = server.otherOrigin, refuse } = {}, options) {
  const left = [];
  const cdn = serveFile({
    before(request, response) {
      if (left[request.url.split('=')[1]]-- > 0) return false;
      return refuse ? refuse(response) : response.writeHead(403).end('Request has expired');
    },
  });
  const sign = () => `${cdn.url.replace(server.origin, origin)}?signature=${left.push(uses) - 1}`;
  const before = (_, response) => response.writeHead(302, { location: sign() }).end();
  return { cdn, ...(await setUp({ before }, { retries: 0, ...options })) };
}

const HEADERS = { Authorization: 'Bearer secret', Cookie: 'secret', 'X-Api-Key': 'secret', Accept: 'video/*' };
const credentialsOf = (headers) => [headers.authorization, headers.cookie, headers['x-api-key']];

test('later segments go straight to the target of a redirect, without the credentials', async () => {
  const given = await setUpRedirect();
  await arrives(given, { headers: HEADERS });
  assert.deepEqual([given.file.requests.length, given.cdn.requests.length], [1, 10]);
  for (const headers of given.cdn.requests.slice(1)) {
    assert.deepEqual([credentialsOf(headers), headers.accept], [[undefined, undefined, undefined], 'video/*']);
  }
});

test('a target on the same origin gets the credentials', async () => {
  const given = await setUpRedirect({ origin: server.origin });
  await arrives(given, { headers: HEADERS });
  assert.equal(given.file.requests.length, 1);
  assert.deepEqual(credentialsOf(given.cdn.requests.at(-1)), ['Bearer secret', 'secret', 'secret']);
});

test("the app's own fetch, which may add credentials, is never called with another origin", async () => {
  const signed = (url, init) => fetch(url, { ...init, headers: [...init.headers, ['authorization', 'secret']] });
  const given = await setUpRedirect({}, { fetch: signed });
  await arrives(given);
  assert.deepEqual(
    given.cdn.requests.map(({ authorization }) => authorization),
    Array(10).fill(undefined),
  );
});

for (const [name, refuse] of Object.entries({
  'a 403': undefined,
  'a lost connection': (response) => response.destroy(),
  'an error page with status 200': (response) => response.writeHead(200).end('Sorry'),
})) {
  test(`a target that expires with ${name} is renewed through the first URL, at no retry`, async () => {
    const given = await setUpRedirect({ uses: 4, refuse });
    await arrives(given);
    // Two requests are open at once, so the later one may get a signature's last use.
    assert.ok([3, 4].includes(given.file.requests.length), `${given.file.requests.length} redirects`);
  });
}

test('targets that work only once are soon no longer tried', async () => {
  const given = await setUpRedirect({ uses: 1 });
  await arrives(given, { segmentSize: 25 });
  const refused = given.cdn.requests.length - given.file.requests.length;
  assert.ok(given.file.requests.length === 40 && refused <= 9, `${refused} refused`);
});

test('the task and its record keep the first URL', async () => {
  const { add, file, cdn, storage } = await setUpRedirect();
  cdn.before = (_, response, { start }) => start >= 800 && response.writeHead(404).end();
  const task = add();
  await assert.rejects(task.done, { status: 404 });
  assert.deepEqual([task.url, JSON.parse(await storage.readRecord('a.bin')).url], [file.url, file.url]);
});

for (const [name, { block, roundsEnd, hidesTotal }] of Object.entries({
  'the start of a range down': { block: 64 },
  'both ends of a range outwards': { block: 64, roundsEnd: true },
  'the start down by more than a segment': { block: 512 },
  'the start down, and gives no size': { block: 64, hidesTotal: true },
})) {
  test(`a cache that rounds ${name} gives the right file`, async () => {
    function before(_, response, range) {
      if (range.start >= 1000) return false;
      const start = range.start - (range.start % block);
      const end = Math.min(roundsEnd ? Math.ceil(range.end / block) * block : range.end, 1000);
      response.writeHead(206, { 'content-range': `bytes ${start}-${end - 1}/${hidesTotal ? '*' : 1000}` });
      for (let offset = start; offset < end; offset += 30) response.write(pattern(Math.min(30, end - offset), offset));
      return response.end();
    }
    const given = await setUp({ before, hidesTotal }, { retries: 0 });
    const shown = [];
    given.add({ segmentSize: 100 }).subscribe(({ loaded }) => shown.push(loaded));
    await arrives(given);
    assert.deepEqual(
      shown,
      shown.toSorted((a, b) => a - b),
    );
    assert.equal(shown.at(-1), 1000);
  });
}

test('a range that ends before the requested byte is refused, since it brings nothing new', async () => {
  const before = (_, response) => response.writeHead(206, { 'content-range': 'bytes 0-399/1000' }).end(pattern(400));
  await assert.rejects((await setUp({ before })).add().done, { code: 'range', message: /not the range/ });
});

/** Two nodes with their own ETags answer in turn, and every response is cut after 300 bytes. */
async function setUpTwoNodes(settings) {
  const given = await setUp(settings, { retries: 2 });
  given.file.before = (_, response) => {
    given.file.etag = `"node-${given.file.requests.length % 2}"`;
    const end = response.end.bind(response);
    response.end = (body) => (body.length > 300 ? cutAfter(response, body.subarray(0, 300)) : end(body));
  };
  return given;
}

for (const ignoresIfRange of [false, true]) {
  const kind = ignoresIfRange ? 'ignore' : 'honour';
  test(`with sha256, nodes that ${kind} If-Range and have their own ETags give the file`, async () => {
    const given = await setUpTwoNodes({ ignoresIfRange });
    await arrives(given, { segmentSize: 5000, sha256: sha256(pattern(1000)) });
    assert.equal(given.file.ranges().filter((range) => range.startsWith('bytes=0-')).length, 1);
  });
}

test('with the wrong sha256, such nodes end in that error', async () => {
  const { add, storage } = await setUpTwoNodes();
  await assert.rejects(add({ segmentSize: 5000, sha256: sha256('other') }).done, { code: 'sha256' });
  assert.deepEqual([await storage.list(), await storage.listRecords()], [[], []]);
});

test('with sha256, a file that really changed is downloaded again, also across a restart', async () => {
  const given = await setUp();
  const { file, storage, add } = given;
  const changed = pattern(1000, 7);
  const options = { segmentSize: 100, sha256: sha256(changed) };
  const refuseFrom = (offset) => (_, response, range) => range.start >= offset && response.writeHead(403).end();
  file.before = refuseFrom(300);
  await assert.rejects(add(options).done, { status: 403 });
  Object.assign(file, { bytes: changed, etag: '"v2"', before: refuseFrom(600) });
  await assert.rejects(add(options).done, { status: 403 });
  file.before = undefined;
  const restarted = await createDownloader({ storage });
  await arrives({ ...given, add: () => restarted.add(file.url, { name: 'a.bin' }) }, {}, changed);
});

async function setUpOneTimeLink(bytes, options) {
  const given = await setUp({ bytes }, options);
  given.file.before = (_, response) => given.file.requests.length > 1 && response.writeHead(403).end();
  return given;
}

test('a link that works only once fails with the advice to use one segment', async () => {
  const { add } = await setUpOneTimeLink(pattern(1000));
  await assert.rejects(add().done, { status: 403, message: /status 403.*only once.*segmentSize: Infinity/ });
  await assert.rejects(add().done, { message: 'The server answered with status 403' });
});

test('one segment is one request, and is still written a few megabytes at a time', async () => {
  const bytes = Buffer.alloc(10_000_000, pattern(251));
  const given = await setUpOneTimeLink(bytes);
  const sizes = [];
  function appendPart(name, chunk) {
    sizes.push(chunk.length);
    return given.storage.appendPart(name, chunk);
  }
  const downloads = await createDownloader({ storage: { ...given.storage, appendPart } });
  const add = () => downloads.add(given.file.url, { name: 'a.bin', segmentSize: Infinity });
  await arrives({ ...given, add }, {}, bytes);
  assert.ok(given.file.requests.length === 1 && Math.max(...sizes) < 8_000_000, String(sizes));
});

test('a download in one segment survives a restart', async () => {
  const before = (_, response) => response.writeHead(503).end();
  const { add, storage } = await setUp({ before }, { retries: 0 });
  await assert.rejects(add({ segmentSize: Infinity }).done, { status: 503 });
  assert.equal((await (await createDownloader({ storage })).list()).length, 1);
});
