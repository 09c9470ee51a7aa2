// Real kills: at each step on the disk in turn, and at random moments.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { consumer } from '../../scripts/test/pack.mjs';
import { createDownloader, directoryStorage, newFolder, serveFile, sha256 } from '../support/downloads.mjs';
import { random } from '../support/harness.js';
import { pattern } from '../support/server.mjs';

const SEGMENT = 50_000;

/** An app that downloads, and sends itself SIGKILL just before its `fatal`th change to the disk. */
const APP = `
  const [folder, url, sha256, fatal] = process.argv.slice(1);
  const fs = require('node:fs/promises');
  let steps = 0;
  const step = () => ++steps === Number(fatal) && process.kill(process.pid, 'SIGKILL');
  const count = (target, name) => {
    const real = target[name];
    target[name] = function (...given) { return step(), real.apply(this, given); };
  };
  const { open } = fs;
  fs.open = async (...given) => {
    const file = await open(...given);
    const write = file.writeFile.bind(file);
    file.writeFile = async (data) => (await write(data.slice(0, 7)), step(), write(data.slice(7)));
    return file;
  };
  for (const name of ['open', 'rename', 'rm']) count(fs, name);
  const storage = require('rill-fetch/download/node').directoryStorage(folder);
  require('rill-fetch/download').createDownloader({ storage })
    .then((downloads) => downloads.add(url, { name: 'a.bin', segmentSize: ${SEGMENT}, sha256 }).done)
    .then(() => process.exit());`;

const start = (folder, file, fatal = 0) =>
  spawn(process.execPath, ['-e', APP, folder, file.url, sha256(file.bytes), fatal], {
    cwd: consumer,
    stdio: 'inherit',
  });
const bytesAsked = (file) =>
  file.ranges().reduce((sum, range) => sum + Number(range.split('-')[1]) + 1 - Number(/\d+/.exec(range)), 0);

function checkFinishedFile(folder, file) {
  const exists = existsSync(join(folder, 'a.bin'));
  if (exists) assert.ok(readFileSync(join(folder, 'a.bin')).equals(file.bytes));
  return exists;
}

test('a kill before any one step loses at most the three segments that are in memory', async () => {
  for (let fatal = 1; ; fatal++) {
    const [folder, file] = [newFolder(), serveFile({ bytes: pattern(5 * SEGMENT) })];
    const [code, signal] = await once(start(folder, file, fatal), 'exit');
    if (signal !== 'SIGKILL') return assert.ok(code === 0 && fatal > 15, `the app ended with ${code} at step ${fatal}`);
    const downloads = await createDownloader({ storage: directoryStorage(folder) });
    const restored = await downloads.list();
    if (checkFinishedFile(folder, file)) assert.deepEqual(restored, []);
    else {
      assert.deepEqual(
        restored.map(({ state }) => state),
        file.requests.length > 0 || restored.length > 0 ? ['paused'] : [],
      );
      await downloads.add(file.url, { name: 'a.bin', segmentSize: SEGMENT }).done;
      assert.ok(checkFinishedFile(folder, file));
    }
    assert.ok(bytesAsked(file) <= (5 + 3) * SEGMENT, `step ${fatal}: ${file.ranges()}`);
    assert.deepEqual(
      readdirSync(join(folder, '.rill-fetch')).filter((name) => !name.endsWith('.lock')),
      [],
    );
  }
});

test('one download survives kill after kill from outside', async () => {
  const [folder, file, { below }] = [newFolder(), serveFile({ bytes: pattern(80 * SEGMENT) }), random(1)];
  let kills = 0;
  for (; !checkFinishedFile(folder, file); kills++) {
    const [app, fatal] = [start(folder, file), file.requests.length + 2 + below(8)];
    file.before = () => void (file.requests.length === fatal && setTimeout(() => app.kill('SIGKILL'), below(4)));
    assert.notEqual((await once(app, 'exit'))[0], 1);
  }
  assert.ok(kills > 3 && bytesAsked(file) <= (80 + 3 * kills) * SEGMENT, `${kills} kills, ${bytesAsked(file)} bytes`);
});
