// The contract of every storage. `open()` gives a new, empty one, and `again` reopens the last.
import { equal, ok, pattern, rejects } from '../support/harness.js';

export default function storageContract(test, { open, again, contentsOf, createDownloader, origin, sha256 }) {
  test('a partial file grows, is read, and shows only once published', async () => {
    const [storage, bytes, name] = [await open(), pattern(700), 'é [#1]?%.json'];
    const unlock = await storage.lock(name);
    equal([await storage.partSize(name), await storage.list()], [undefined, []]);
    for (const [start, end] of [
      [0, 0],
      [0, 300],
      [300, 301],
      [301, 700],
    ])
      await storage.appendPart(name, bytes.subarray(start, end));
    equal([await again().partSize(name), await storage.list(), await storage.listRecords()], [700, [], []]);
    equal(await storage.readPart(name, 250, 650), bytes.subarray(250, 650));
    await storage.publishPart(name);
    equal([await storage.partSize(name), await storage.list()], [undefined, [{ name, size: 700 }]]);
    equal(await contentsOf(storage, name), bytes);

    await storage.appendPart(name, pattern(5));
    await storage.publishPart(name);
    equal(await contentsOf(storage, name), pattern(5));
    await storage.appendPart(name, pattern(5));
    for (let twice = 0; twice < 2; twice++) await storage.removePart(name).then(() => storage.delete(name));
    equal([await storage.partSize(name), await storage.list()], [undefined, []]);
    await unlock();
  });

  test('records are written, replaced, listed and removed', async () => {
    const storage = await open();
    equal([await storage.listRecords(), await storage.readRecord('a')], [[], undefined]);
    for (const [name, text] of [
      ['a', 'a long first text'],
      ['b.part', '1'],
      ['a', 'é'],
    ])
      await storage.writeRecord(name, text);
    equal(
      [await again().listRecords(), await again().readRecord('a'), await storage.list()],
      [['a', 'b.part'], 'é', []],
    );
    for (let twice = 0; twice < 2; twice++) await storage.removeRecord('a');
    equal(await storage.listRecords(), ['b.part']);
  });

  test('a lock has one holder at a time', async () => {
    const unlock = await (await open()).lock('a');
    const other = await again().lock('b');
    equal([typeof unlock, typeof other, await again().lock('a')], ['function', 'function', undefined]);
    await Promise.all([unlock(), other()]);
    await (
      await again().lock('a')
    )();
  });

  test('a name that would leave the storage is refused', async () => {
    const storage = await open();
    for (const name of ['../a', '/a', '..', '.rill-fetch', ''])
      await rejects(storage.delete(name), 'TypeError', /cannot name a download/);
  });

  test('a download is paused, restored by another downloader, and checked', async () => {
    const storage = await open();
    const task = (await createDownloader({ storage })).add(`${origin}/file`, {
      name: 'talk.bin',
      segmentSize: 30_000,
      sha256,
    });
    await new Promise((resolve) => task.subscribe(({ loaded }) => loaded > 30_000 && resolve(task.pause())));
    for (let unlock; !unlock; await unlock?.())
      unlock = await new Promise((resolve) => setTimeout(resolve, 10)).then(() => storage.lock('talk.bin'));
    const [restored] = await (await createDownloader({ storage: again() })).list();
    ok(
      restored.state === 'paused' && restored.loaded >= 30_000 && restored.total === 100_000,
      JSON.stringify(restored),
    );
    restored.resume();
    equal([await restored.done, await storage.listRecords()], [{ name: 'talk.bin', size: 100_000 }, []]);
    equal(await contentsOf(storage, 'talk.bin'), pattern(100_000));

    const wrong = (await createDownloader({ storage })).add(`${origin}/file`, {
      name: 'wrong.bin',
      sha256: '0'.repeat(64),
    });
    await rejects(wrong.done, 'Error', new RegExp(sha256));
  });
}
