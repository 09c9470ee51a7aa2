// Many small downloads in a process of its own. The working directory is the consumer app.
const { mkdtempSync, rmSync } = require('node:fs');
const { createRequire } = require('node:module');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const packed = createRequire(join(process.cwd(), 'package.json'));
const [url, count] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'rill-bench-'));

async function measure() {
  const storage = packed('rill-fetch/download/node').directoryStorage(folder);
  const downloads = await packed('rill-fetch/download').createDownloader({ storage });
  const start = performance.now();
  await Promise.all(Array.from({ length: Number(count) }, (_, index) => downloads.add(url, { name: `${index}` }).done));
  const milliseconds = performance.now() - start;
  const files = (await storage.list()).length;
  console.log(JSON.stringify({ files, milliseconds, peak: process.resourceUsage().maxRSS / 1000 }));
}

measure().finally(() => rmSync(folder, { recursive: true }));
