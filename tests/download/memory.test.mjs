// Nobody frees a task, and older Hermes has no finalizers, so a dropped task must be ordinary garbage.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { consumer } from '../../scripts/test/pack.mjs';

/** Leaves tasks in each state that can last, and drops them. The core's linear memory is an `ArrayBuffer`. */
const APP = `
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
  const { blobUtilStorage } = await import('rill-fetch/download/blob-util');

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
  const flags = ['--expose-gc', '--input-type=module', '-e', APP];
  const { stdout } = await promisify(execFile)(process.execPath, flags, { cwd: consumer });
  const { states, before, after, alive } = JSON.parse(stdout);
  assert.deepEqual(states, ['done', 'failed', 'paused']);
  assert.ok(before.length > 0, 'the linear memory was not seen');
  assert.deepEqual({ after, alive }, { after: before, alive: 0 });
});
