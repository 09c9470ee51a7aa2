// `npm run bench`: the packed package beside its peers. Names after `--` pick parts of it.
import { cpus } from 'node:os';
import { installBrowsers } from '../test/browsers.mjs';
import { installDependencies } from '../dependencies.mjs';
import { pack } from '../test/pack.mjs';
import { allowSystemInstalls, root } from '../system.mjs';

const ROUNDS = 3;
const parts =
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['size', 'functions', 'hermes', 'expo', 'instructions', 'resume', 'chromium', 'node', 'downloads'];

allowSystemInstalls();
installDependencies(root);
if (parts.includes('chromium') && installBrowsers(['chromium']).length > 0)
  throw new Error('This part of the benchmark needs Chromium');
await import('../build/index.mjs');
await pack();

console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}. Times are medians; ratios are ours over theirs.`,
);
for (const part of parts) await (await import(`../../bench/${part}.mjs`)).default(ROUNDS);
