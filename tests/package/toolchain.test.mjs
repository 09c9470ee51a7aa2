// The build that npm runs on a user's machine, for an install from a git URL, on a machine that lacks its tools.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/system.mjs';

/** Runs Node where Rust has no source and no linker. Returns the result, and each installer that was called. */
function runWithoutTools(t, args) {
  const folder = mkdtempSync(join(tmpdir(), 'rill-tools-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const log = join(folder, 'calls');
  const addProgram = (name, body) => writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  writeFileSync(log, '');
  addProgram('rustc', 'echo "rustc 1.99.0"; echo "host: none"');
  for (const name of ['sudo', 'env', 'apt-get', 'rustup']) addProgram(name, `echo "${name} $*" >> "${log}"`);
  const result = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8', env: { PATH: folder } });
  return { ...result, calls: readFileSync(log, 'utf8') };
}

test('an install changes nothing on the system, and prints the command to run', (t) => {
  const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { status, stderr, calls } = runWithoutTools(t, scripts.prepare.split(' ').slice(1));
  assert.equal(calls, '');
  assert.equal(status, 1);
  assert.match(stderr, /Error: Building rill-fetch needs .*"sudo apt-get install /);
});

test('npm start does try to install what is missing', (t) => {
  const { calls } = runWithoutTools(t, ['scripts/start.mjs']);
  assert.match(calls, /apt-get -qq install/);
});
