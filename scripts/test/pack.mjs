// Packs dist/, and installs the result in an app of its own for the tests and the benchmark.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { QUIET } from '../dependencies.mjs';
import { digestOf, unlessCurrent } from '../stamp.mjs';
import { output, root, runQuietly, say } from '../system.mjs';

export const tarball = join(root, 'build/rill-fetch.tgz');
export const consumer = join(root, 'build/consumer');

/** Installs the packed package in an app, unless the app already has this very tarball. */
export function installTarball(folder) {
  const installed = join(folder, 'node_modules/rill-fetch');
  const stamp = join(installed, '.installed-tarball');
  const digest = digestOf([tarball]);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  say(`Installing the package in ${relative(root, folder)}`);
  rmSync(installed, { recursive: true, force: true });
  const flags = ['--no-save', '--ignore-scripts', '--legacy-peer-deps', ...QUIET];
  runQuietly('npm', ['install', ...flags, tarball], { cwd: folder });
  writeFileSync(stamp, digest);
}

function writeTarball() {
  say('Packing');
  const name = output('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', 'build']).split('\n').pop();
  renameSync(join(root, 'build', name), tarball);
}

export async function pack() {
  const contents = digestOf(['dist', 'package.json', 'README.md', 'LICENSE']);
  await unlessCurrent(join(root, 'build/pack.stamp'), contents, writeTarball);
  mkdirSync(consumer, { recursive: true });
  writeFileSync(join(consumer, 'package.json'), '{ "name": "consumer", "private": true }\n');
  writeFileSync(join(consumer, 'load.mjs'), 'export const load = (name) => import(name);\n');
  installTarball(consumer);
}
