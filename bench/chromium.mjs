import { output } from '../scripts/system.mjs';
import { runInBrowser } from '../tests/support/page.mjs';
import { row } from './table.mjs';

/** The resident megabytes of the largest renderer of the browser under test. */
function rendererMemory(_, response) {
  const renderers = output('ps', ['-eww', '-o', 'rss,args'])
    .split('\n')
    .filter((line) => /--type=renderer/.test(line) && /rill-browser-/.test(line));
  response.end(String(Math.round(Math.max(...renderers.map((line) => parseInt(line))) / 1000)));
}

export default async function chromium(rounds) {
  const inPage = (call) =>
    runInBrowser('chromium', `import * as page from '../bench/page.js'; const main = ({ origin }) => page.${call};`, {
      routes: { '/memory': rendererMemory },
      testTimeout: 900_000,
    });
  const found = await inPage(`measure(origin, ${rounds})`);
  row('Chromium: 10 MB of text over XHR', found.text, { 'fetch-readablestream': 1, 'bare XHR': 1.2 });
  row('Chromium: 10 MB of binary over XHR', found.binary, { 'bare XHR': 1.2 });
  row(
    'Chromium: 100 MB of text over XHR',
    { ...found.large, 'its own 10 MB': found.text.rill },
    { 'its own 10 MB': 15 },
  );
  row(
    'Chromium: 100 MB of binary over XHR',
    { ...found.largeBinary, 'its own 10 MB': found.binary.rill },
    { 'its own 10 MB': 15 },
  );
  row('Chromium: 1 GB over host', found.host, { 'own fetch': 1.1 });
  console.log(`    resident MB after each 100 MB: ${await inPage('measureMemory(origin, true)')}`);
  console.log(`    with its own fetch: ${await inPage('measureMemory(origin, false)')}`);
  console.log(`    ours, with a collection before each: ${await inPage('measureMemory(origin, true, true)')}`);
  for (const [name, delays] of Object.entries(found.delays))
    row(`Chromium: from a write to the reader, ${name}`, delays);
}
