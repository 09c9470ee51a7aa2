// Seeded bad luck from both sides. The server's half is `unluckyFile` in download-chaos.test.mjs.
import { equal, ok, random, sleep } from '../support/harness.js';

/** Version `version` of the file. Each has its own size and its own bytes. */
export const versionOf = (version) =>
  Uint8Array.from({ length: 6000 + 700 * version }, (_, index) => (index * (version + 1) + version) % 251);

/** Runs `action` with the one-second ticks of the stall timer cut short, so that a stall is soon over. */
async function withQuickTicks(action) {
  const { setTimeout: real } = globalThis;
  globalThis.setTimeout = (run, delay, ...rest) => real(run, delay === 1000 ? 3 : delay, ...rest);
  try {
    await action();
  } finally {
    globalThis.setTimeout = real;
  }
}

/** `newDisk()` gives `open`, for a storage on it, and `read`, for a finished file's bytes. */
export default function downloadChaos(test, { origin, seeds, createDownloader, newDisk }) {
  async function play(seed) {
    const { below, pick } = random(seed);
    const { open, read } = newDisk(seed);
    const url = `${origin}/chaos?seed=${seed}&run=${Math.random()}`;
    const options = { name: 'é.bin', segmentSize: 300 + below(900) };
    const newDownloader = () => createDownloader({ storage: open(), retries: 1000, retryDelay: 0 });
    const downloaders = [await newDownloader(), await newDownloader()];
    const tasks = [downloaders[0].add(url, options)];

    /** Whenever there is a file, it is one version, whole. */
    async function check() {
      if ((await open().list()).length === 0) return;
      const bytes = await read('é.bin');
      equal(bytes, versionOf(bytes[0]), `seed ${seed}:`);
    }
    const moves = [
      () => pick(tasks).pause(),
      () => pick(tasks).resume(),
      () => tasks.push(pick(downloaders).add(url, options)),
      () => tasks.push(downloaders[0].add(url, options)),
      // It rejects while the other downloader has the name.
      () =>
        below(3) === 0 &&
        pick(tasks)
          .cancel()
          .catch((error) => equal(error.code, 'conflict')),
      async () => downloaders.push(await newDownloader()),
    ];
    for (let move = 0; move < 25; move++) {
      await sleep(below(25));
      await pick(moves)();
      await check();
    }
    for (const { error } of tasks) ok(!error || /conflict|cancelled/.test(error.code), `seed ${seed}: ${error}`);

    for (const task of tasks) task.pause();
    // The others let go of the name once their last writes are through.
    let result;
    while (!result) {
      result = await downloaders[0]
        .add(url, options)
        .done.catch((error) => equal(error.code, 'conflict', error.message));
      await sleep(5);
    }
    await check();
    equal(result.size, (await read('é.bin')).length);
  }

  test('cuts, stalls, changed files, pauses, cancels and other downloaders never spoil a file', () =>
    withQuickTicks(() => Promise.all(seeds.map(play))));
}
