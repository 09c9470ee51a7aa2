// Skips a step of the build or of the test set-up when its inputs are what they were the last time that it ran.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { root } from './system.mjs';

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** A hash of the names and contents of these files and folders, and of any further `facts`. */
export function digestOf(paths, facts = []) {
  const digest = createHash('sha256').update(JSON.stringify(facts));
  for (const file of paths.flatMap((path) => filesUnder(resolve(root, path)))) {
    const contents = readFileSync(file);
    digest.update(`${relative(root, file)} ${contents.length} `).update(contents);
  }
  return digest.digest('hex');
}

/**
 * Runs `step` unless the file `stamp` holds `digest`, and then records that digest. The stamp is removed first, so a
 * step that fails or is interrupted runs again the next time.
 */
export async function unlessCurrent(stamp, digest, step) {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  await step();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}
