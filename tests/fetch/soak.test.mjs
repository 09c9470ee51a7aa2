// The package's own sources and cores, with a probe added that shows the module's insides.
// Only with --all: it takes a minute.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { bundle } from '../../scripts/build/bundle.mjs';
import { root } from '../../scripts/system.mjs';

const requests = process.env.RILL_LONG ? 100_000 : 5000;

async function probed(engine, platform) {
  const outfile = join(root, `build/soak/${engine}-${platform}.cjs`);
  await bundle({ entry: 'index', platform, engine: `${engine}-probed`, format: 'cjs', outfile });
  return outfile;
}

const run = (flags, ...given) =>
  promisify(execFile)(process.execPath, ['--expose-gc', ...flags, join(root, 'tests/hosts/soak/run.mjs'), ...given]);

for (const engine of ['wasm', 'js']) {
  const [web, native] = [await probed(engine, 'web'), await probed(engine, 'native')];
  describe(`the ${engine} build`, { concurrency: 2 }, () => {
    for (const [transport, file] of [
      ['react-native', native],
      ['xhr', web],
      ['host', web],
    ]) {
      test(`is back at its levels after ${requests} ${transport} requests that end in every way`, () =>
        assert.doesNotReject(run([], file, transport, 'endings', requests)));
      test(`settles each of ${requests} ${transport} requests with events in any order`, () =>
        assert.doesNotReject(run([], file, transport, 'disorder', requests)));
    }
    test('ends an unread endless stream within a memory cap that it would otherwise pass', async () => {
      const cap = ['--max-old-space-size=200'];
      await run(cap, native, 'react-native', 'flood', 0);
      await assert.rejects(run(cap, native, 'react-native', 'flood', Infinity), /heap out of memory/);
    });
  });
}
