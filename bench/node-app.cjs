// One transfer in a process of its own, so that its memory is its own. The working directory is the consumer app.
const { mkdtempSync, rmSync, statSync } = require('node:fs');
const { createRequire } = require('node:module');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const packed = createRequire(join(process.cwd(), 'package.json'));
const [work, url] = process.argv.slice(2);
const memory = [];
const sample = (size) => size > (memory.length + 1) * 1e8 && memory.push(Math.round(process.memoryUsage.rss() / 1e6));

async function stream(fetch) {
  const reader = (await fetch(url)).body.getReader();
  let size = 0;
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    sample((size += step.value.length));
    if (step.value.at(-1) !== (size - 1) % 251) throw new Error('the wrong bytes');
  }
  return size;
}

async function download(sha256) {
  const folder = mkdtempSync(join(tmpdir(), 'rill-bench-'));
  try {
    const storage = packed('rill-fetch/download/node').directoryStorage(folder);
    const task = (await packed('rill-fetch/download').createDownloader({ storage })).add(url, {
      name: 'large',
      sha256,
    });
    task.subscribe(({ loaded }) => sample(loaded));
    await task.done;
    return statSync(join(folder, 'large')).size;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const start = performance.now();
const works = {
  rill: () => stream(packed('rill-fetch').fetch),
  own: () => stream(fetch),
  download: () => download(process.argv[4]),
};
works[work]().then((size) => console.log(JSON.stringify({ size, milliseconds: performance.now() - start, memory })));
