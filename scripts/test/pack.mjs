// Packs dist/, and installs the result in an app of its own for the tests and the benchmark.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { QUIET } from '../dependencies.mjs';
import { output, root, run, say } from '../system.mjs';

export const tarball = join(root, 'build/rill-fetch.tgz');
export const consumer = join(root, 'build/consumer');

export function installTarball(folder) {
  rmSync(join(folder, 'node_modules/rill-fetch'), { recursive: true, force: true });
  run('npm', ['install', '--no-save', '--ignore-scripts', '--legacy-peer-deps', ...QUIET, tarball], { cwd: folder });
}

export function pack() {
  say('Packing');
  const name = output('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', 'build']).split('\n').pop();
  renameSync(join(root, 'build', name), tarball);
  mkdirSync(consumer, { recursive: true });
  writeFileSync(join(consumer, 'package.json'), '{ "name": "consumer", "private": true }\n');
  writeFileSync(join(consumer, 'load.mjs'), 'export const load = (name) => import(name);\n');
  installTarball(consumer);
}
