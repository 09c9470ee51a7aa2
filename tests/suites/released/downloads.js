// Part of a program written against the docs of release 0.1.0. Do not change it to suit a later one.
import { fetch } from 'rill-fetch';
import { watchConnectivity } from 'rill-fetch/connectivity';
import { createDownloader } from 'rill-fetch/download';
import { concat, equal, ok, pattern, reasonOf, throws } from '../../support/harness.js';

/** A storage of the app's own, with just the members of that release's `DownloadStorage`. */
export function ownStorage() {
  const [files, parts, records, locks] = [new Map(), new Map(), new Map(), new Set()];
  return {
    files,
    list: async () => Array.from(files, ([name, bytes]) => ({ name, size: bytes.length })),
    delete: async (name) => void files.delete(name),
    lock: async (key) => (locks.has(key) ? undefined : locks.add(key) && (() => void locks.delete(key))),
    listRecords: async () => Array.from(records.keys()),
    readRecord: async (name) => records.get(name),
    writeRecord: async (name, text) => void records.set(name, text),
    removeRecord: async (name) => void records.delete(name),
    partSize: async (name) => parts.get(name)?.length,
    appendPart: async (name, bytes) => void parts.set(name, concat([parts.get(name) ?? [], bytes])),
    readPart: async (name, start, end) => parts.get(name).slice(start, end),
    removePart: async (name) => void parts.delete(name),
    async publishPart(name) {
      files.set(name, parts.get(name));
      parts.delete(name);
    },
  };
}

const reaching = (task, state) => new Promise((resolve) => task.subscribe((now) => now.state === state && resolve()));

/** `/file` is `pattern(100_000)`. Each of `storages` gives a storage, and how to read a finished file in it. */
export default function downloads(test, { origin, sha256, storages }) {
  const url = `${origin}/file`;
  const own = () => [ownStorage(), (storage, name) => storage.files.get(name)];

  for (const [name, open] of Object.entries({ ...storages, "the app's own storage": own })) {
    test(`a file is downloaded to ${name}, listed and deleted`, async () => {
      const [storage, read] = open();
      const task = (await createDownloader({ storage })).add(url, {
        name: 'a.bin',
        size: 100_000,
        sha256,
        segmentSize: 40_000,
      });
      const seen = [];
      const unsubscribe = task.subscribe((snapshot) => seen.push(snapshot));
      equal(await task.done, { name: 'a.bin', size: 100_000 });
      unsubscribe();
      equal(seen.pop(), { name: 'a.bin', url, state: 'done', loaded: 100_000, total: 100_000, error: undefined });
      equal(await read(storage, 'a.bin'), pattern(100_000));
      equal(await storage.list(), [{ name: 'a.bin', size: 100_000 }]);
      await storage.delete('a.bin');
      equal(await storage.list(), []);
    });
  }

  test('tasks queue, pause, come back in another downloader, resume and cancel', async () => {
    const storage = ownStorage();
    const first = await createDownloader({ storage, concurrency: 1 });
    const [kept, dropped] = ['kept', 'dropped'].map((name) => first.add(url, { name, segmentSize: 10_000 }));
    equal([kept.state, dropped.state, first.add(url, { name: 'kept' }) === kept], ['running', 'queued', true]);
    equal(throws(() => first.add(`${url}?other`, { name: 'KEPT' }), 'Error').code, 'conflict');
    const unsubscribe = kept.subscribe(({ loaded }) => loaded > 10_000 && kept.pause());
    await dropped.cancel();
    const { name, code } = await reasonOf(dropped.done);
    equal([name, code, dropped.state], ['AbortError', 'cancelled', 'cancelled']);
    await reaching(kept, 'paused');
    unsubscribe();
    equal([kept.state, (await first.list()).length], ['paused', 1]);
    const [restored] = await (await createDownloader({ storage })).list();
    equal([restored.name, restored.url, restored.state, restored.total], ['kept', url, 'paused', 100_000]);
    kept.resume();
    await kept.done;
  });

  test("the app's fetch sees the headers and the retries, and resume() takes new ones", async () => {
    const sent = [];
    function guarded(address, init) {
      const key = new Map(init.headers).get('x-key');
      sent.push(key);
      return fetch(key === 'new' ? address : `${origin}/script?s=${encodeURIComponent('{"status":503}')}`, init);
    }
    const downloader = await createDownloader({ storage: ownStorage(), fetch: guarded, retries: 2, retryDelay: 1 });
    const task = downloader.add(`${url}?old`, { name: 'a.bin', headers: { 'X-Key': 'old' } });
    const { code, status } = await reasonOf(task.done);
    equal([code, status, task.state, task.error.code, sent], ['http', 503, 'failed', 'http', ['old', 'old', 'old']]);
    task.resume({ headers: { 'X-Key': 'new' }, url });
    equal([(await task.done).size, task.url], [100_000, url]);
  });

  test('a failure has its code', async () => {
    const full = { ...ownStorage(), appendPart: () => Promise.reject(new Error('full')) };
    const failure = async (address, options, storage = ownStorage()) =>
      reasonOf((await createDownloader({ storage, retries: 0 })).add(address, { name: 'a.bin', ...options }).done);
    equal((await failure(url, { size: 1 })).code, 'size');
    equal((await failure(url, { sha256: '0'.repeat(64) })).code, 'sha256');
    equal((await failure(`${origin}/hang-up`)).code, 'network');
    equal((await failure(`${origin}/script?s=${encodeURIComponent('{"status":206}')}`)).code, 'range');
    const { code, cause } = await failure(url, {}, full);
    equal([code, cause.message], ['storage', 'full']);
  });

  test('wifiOnly waits for Wi-Fi, by NetInfo or by a function', async () => {
    let change;
    const netInfo = {
      addEventListener(listener) {
        change = listener;
        listener({ type: 'cellular', isConnected: true });
        return () => {};
      },
    };
    for (const connectivity of [{ netInfo }, (listener) => watchConnectivity(listener, { netInfo })]) {
      const task = (await createDownloader({ storage: ownStorage(), connectivity, wifiOnly: true })).add(url, {
        name: 'a',
      });
      await reaching(task, 'waiting');
      change({ type: 'wifi', isConnected: true });
      ok(await task.done);
    }
  });

  test('watchConnectivity reports at once, and takes no internet for offline', () => {
    const seen = [];
    const state = { type: 'wifi', isConnected: true, isInternetReachable: false };
    const netInfo = { addEventListener: (listener) => listener(state) ?? (() => {}) };
    watchConnectivity(({ online }) => seen.push(online))();
    watchConnectivity((network) => seen.push(network), { netInfo })();
    equal(seen, [true, { online: false, type: 'wifi' }]);
  });
}
