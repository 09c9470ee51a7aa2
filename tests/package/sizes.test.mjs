// The size limits of docs/performance.md, on the packed package.
// Apps: newest
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MEASURES, SIZE_LIMITS, sizeOf, sizesOfEntries } from '../../scripts/bench/sizes.mjs';

for (const [host, entries] of Object.entries(SIZE_LIMITS)) {
  const sizes = await sizesOfEntries(Object.keys(entries), { native: host === 'native' });
  for (const [entry, limits] of Object.entries(entries)) {
    for (const [measure, limit] of Object.entries(limits)) {
      test(`${entry} adds at most ${limit} KB ${MEASURES[measure]} to a ${host} app`, (t) => {
        const size = sizes[entry][measure];
        t.diagnostic(`${size.toFixed(1)} KB`);
        assert.ok(size <= limit, `it adds ${size} KB`);
        assert.ok(size > limit / 4, `it adds only ${size} KB, so the bundle that was measured cannot have its core`);
      });
    }
  }
}

test('rill-fetch/connectivity loads no core', async () => {
  const { gzipped } = await sizeOf(['rill-fetch/connectivity']);
  assert.ok(gzipped < 1, `it is ${gzipped} KB`);
});
