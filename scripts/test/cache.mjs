// What the tests compile once, and keep outside the checkout.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cache } from '../system.mjs';

export const filesIn = (folder, pattern = /./) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

/** A folder of the cache for `inputs`, which `fill` makes if it is not there. It appears whole or not at all. */
export function cached(kind, inputs, fill) {
  const digest = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 16);
  const folder = join(cache, kind, digest);
  if (existsSync(folder)) return folder;
  mkdirSync(join(cache, kind), { recursive: true });
  const draft = mkdtempSync(join(cache, kind, 'draft-'));
  try {
    fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
