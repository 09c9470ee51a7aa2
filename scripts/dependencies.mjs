// Installs a folder's npm packages unless they already match its lock file. It imports none itself.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { root, runQuietly, say } from './system.mjs';

export const QUIET = ['--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'];

export function installDependencies(folder) {
  const lock = readFileSync(join(folder, 'package-lock.json'), 'utf8');
  const stamp = join(folder, 'node_modules/.installed-lock');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  say(`Installing the npm packages of ${relative(root, folder) || 'the project'}`);
  // At the top, the only script that matters is our own build, which the caller runs.
  runQuietly('npm', ['ci', ...QUIET, ...(folder === root ? ['--ignore-scripts'] : [])], { cwd: folder });
  writeFileSync(stamp, lock);
}
