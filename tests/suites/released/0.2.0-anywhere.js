// Part of a program written against the docs of release 0.2.0. Do not change it to suit a later one.
import { createFetch, Response } from 'rill-fetch';
import { createDownloader } from 'rill-fetch/download';
import { equal, ok, pattern } from '../../support/harness.js';
import { ownStorage } from './downloads.js';

/** `/file` is `pattern(100_000)`, and `/sign` gives a URL of it that serves two requests. */
export default function anywhere(test, { origin, sha256, storages }) {
  const url = `${origin}/file`;

  test('hostFetch gives one client a mock', async () => {
    const calls = [];
    async function mock(address, init) {
      calls.push([address, init.method]);
      return new Response('mocked', { status: 201 });
    }
    const response = await createFetch({ hostFetch: mock })(`${origin}/none`, { method: 'PUT', body: 'a' });
    equal([response.status, await response.text(), calls], [201, 'mocked', [[`${origin}/none`, 'PUT']]]);
  });

  test('hostFetch reaches a tracer that comes later', async () => {
    const ask = createFetch({ hostFetch: (address, init) => globalThis.fetch(address, init) });
    const before = globalThis.fetch;
    const traced = [];
    globalThis.fetch = (address, init) => {
      traced.push(address);
      return before(address, init);
    };
    try {
      equal([(await (await ask(`${origin}/echo`)).json()).url, traced], ['/echo', [`${origin}/echo`]]);
    } finally {
      globalThis.fetch = before;
    }
  });

  test('a download whose URL expires goes on under a new one', async () => {
    const sign = async () => (await globalThis.fetch(`${origin}/sign`)).text();
    const storage = ownStorage();
    const task = (await createDownloader({ storage })).add(await sign(), { name: 'a.bin', segmentSize: 20_000 });
    const expiredAt = [];
    while (task.state !== 'done') {
      await task.done.catch(async (error) => {
        if (error.status !== 403 || expiredAt.includes(task.loaded)) throw error;
        expiredAt.push(task.loaded);
        task.resume({ url: await sign() });
      });
    }
    ok(expiredAt.length > 0);
    equal(storage.files.get('a.bin'), pattern(100_000));
  });

  test("a download tries a network in which NetInfo's probe finds no internet", async () => {
    const netInfo = {
      addEventListener(listener) {
        listener({ type: 'wifi', isConnected: true, isInternetReachable: false });
        return () => {};
      },
    };
    const downloader = await createDownloader({ storage: ownStorage(), connectivity: { netInfo } });
    equal(await downloader.add(url, { name: 'a.bin' }).done, { name: 'a.bin', size: 100_000 });
  });

  for (const [name, open] of Object.entries(storages)) {
    test(`${name}, spread with an appendPart of the app's, gives that bytes`, async () => {
      const [inner, read] = open();
      let appended = 0;
      function appendPart(part, bytes) {
        ok(bytes instanceof Uint8Array);
        appended += bytes.length;
        return inner.appendPart(part, bytes);
      }
      const downloader = await createDownloader({ storage: { ...inner, appendPart } });
      await downloader.add(url, { name: 'spread.bin', sha256, segmentSize: 40_000 }).done;
      equal(appended, 100_000);
      equal(await read(inner, 'spread.bin'), pattern(100_000));
      await inner.delete('spread.bin');
    });
  }
}
