import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { consumer } from '../scripts/test/pack.mjs';
import { root } from '../scripts/system.mjs';
import { client } from '../tests/support/client.js';
import { fileRoute } from '../tests/support/file-route.mjs';
import { pattern, startServer } from '../tests/support/server.mjs';
import { medians, row } from './table.mjs';

const SIZE = 1e9;

export async function runInConsumer(app, ...given) {
  const { stdout } = await promisify(execFile)(process.execPath, [join(root, 'bench', app), ...given], {
    cwd: consumer,
  });
  return JSON.parse(stdout);
}

export const runNodeApp = (...given) => runInConsumer('node-app.cjs', ...given);

export default async function node(rounds) {
  const bytes = { length: SIZE, subarray: (start, end) => pattern(end - start, start) };
  const server = await startServer({ '/file': fileRoute({ bytes }) });
  const memory = {};
  const measure =
    (work, ...given) =>
    async () => {
      const found = await runNodeApp(work, ...given);
      assert.equal(found.size, SIZE);
      memory[work] = found.memory.join(', ');
      return found.milliseconds;
    };

  const { url } = client(server).script({ steps: [{ fill: SIZE }] });
  row(
    'Node: 1 GB over host',
    await medians(rounds * 5, { rill: measure('rill', url), 'own fetch': measure('own', url) }),
    { 'own fetch': 1.1 },
  );
  console.log(`    resident MB after each 100 MB: ${memory.rill}\n    with its own fetch: ${memory.own}`);

  const hash = createHash('sha256');
  for (let start = 0; start < SIZE; start += 1e7) hash.update(bytes.subarray(start, start + 1e7));
  row(
    'Node: a 1 GB download, with its hash checked',
    await medians(1, { rill: measure('download', `${server.origin}/file`, hash.digest('hex')) }),
  );
  console.log(`    resident MB after each 100 MB: ${memory.download}`);
  server.close();
}
