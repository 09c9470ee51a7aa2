// Nobody frees a task, and older Hermes has no finalizers, so a dropped task must be ordinary garbage.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { consumer } from '../../scripts/test/pack.mjs';

/** `memories` lists the sizes that the core's linear memory has had. It is an `ArrayBuffer`, in whole pages. */
const PRELUDE = `
  import { blobUtilStandIn } from '${new URL('../hosts/react-native/stand-ins/file-systems.js', import.meta.url)}';
  // Node's own classes load on first use, and need finalizers.
  await new Response('x').text();
  delete globalThis.FinalizationRegistry;
  const memories = [];
  globalThis.ArrayBuffer = new Proxy(ArrayBuffer, {
    construct(target, [size]) {
      if (size > 0 && size % 65536 === 0) memories.push(size);
      return new target(size);
    },
  });
  const { createDownloader } = await import('rill-fetch/download');
  const { blobUtilStorage } = await import('rill-fetch/download/blob-util');`;

async function run(app) {
  const flags = ['--expose-gc', '--input-type=module', '-e', PRELUDE + app];
  return JSON.parse((await promisify(execFile)(process.execPath, flags, { cwd: consumer })).stdout);
}

/** Leaves tasks in each state that can last, and drops them. */
const DROPPING = `
  async function useAndDrop() {
    const storage = blobUtilStorage(blobUtilStandIn('ios'));
    let onRequest;
    const requested = new Promise((resolve) => (onRequest = resolve));
    const fetch = async (url) => {
      if (url.includes('silent')) return new Promise(onRequest);
      return new Response('body', { status: url.includes('missing') ? 404 : 200 });
    };
    const downloads = await createDownloader({ storage, fetch, concurrency: 3 });
    const add = (name) => downloads.add('http://127.0.0.1/' + name + '?' + 'x'.repeat(1000), { name });
    const tasks = ['whole', 'missing', 'silent'].map(add);
    await Promise.allSettled([tasks[0].done, tasks[1].done, requested]);
    tasks[2].pause();
    await new Promise(setImmediate);
    return { states: tasks.map((task) => task.state), weak: [storage, ...tasks].map((held) => new WeakRef(held)) };
  }

  const { states, weak } = await useAndDrop();
  const before = [...memories];
  for (let round = 0; round < 200; round++) await useAndDrop();
  gc();
  console.log(JSON.stringify({ states, before, after: memories, alive: weak.filter((each) => each.deref()).length }));`;

test('a task that the app drops leaves neither linear memory nor a handle behind', async () => {
  const { states, before, after, alive } = await run(DROPPING);
  assert.deepEqual(states, ['done', 'failed', 'paused']);
  assert.ok(before.length > 0, 'the linear memory was not seen');
  assert.deepEqual({ after, alive }, { after: before, alive: 0 });
});

/** Keeps 20 downloads running without a break, so that blocks of many sizes are freed in no particular order. */
const CHURNING = `
  const { below } = (await import('${new URL('../support/harness.js', import.meta.url)}')).random(1);
  async function fetch() {
    for (let turns = below(8); turns > 0; turns--) await new Promise(setImmediate);
    return new Response('body', { headers: { 'content-length': '4', etag: 'x'.repeat(below(500)) } });
  }
  const storage = blobUtilStorage(blobUtilStandIn('android'));
  const downloads = await createDownloader({ storage, fetch, concurrency: 20 });
  let [started, early] = [0, undefined];
  async function work(_, index) {
    while (started++ < 1000) {
      if (started === 100) early = Math.max(...memories);
      await downloads.add('http://127.0.0.1/?' + 'x'.repeat(below(4000)), { name: String(index) }).done;
    }
  }
  await Promise.all(Array.from({ length: 20 }, work));
  console.log(JSON.stringify({ early, late: Math.max(...memories) }));`;

test('linear memory does not fragment while downloads of many sizes come and go', async () => {
  const { early, late } = await run(CHURNING);
  // Memory grows by half each time, so one more step is allowed for a busier moment.
  assert.ok(early > 0 && late <= 1.5 * early, `${early} bytes, and then ${late}`);
});
