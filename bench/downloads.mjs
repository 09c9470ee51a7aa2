// What a download costs the JavaScript thread on Hermes, and how well it fills a long line in Node.
import assert from 'node:assert/strict';
import { bundleApp, prepareApp } from '../scripts/fixture-apps.mjs';
import { runOnHermes } from '../tests/react-native/engines.mjs';
import { pattern } from '../tests/support/server.mjs';
import { startFarServer } from './far-server.mjs';
import { runNodeApp } from './node.mjs';
import { median, medians, row } from './table.mjs';

export async function onHermes(rounds) {
  prepareApp('oldest');
  const [{ out }] = bundleApp('oldest', [{ entry: 'bench/hermes/download.js', platform: 'android', exports: true }]);
  for (const [into, name] of [['blobUtil', 'react-native-blob-util'], ['expo', 'expo-file-system']]) {
    const runs = [];
    for (let round = 0; round < rounds; round++) runs.push(await runOnHermes(out, { platform: 'android', into }));
    const middle = (key) => median(runs.map((run) => run[key]));
    const work = `Hermes: a download to a stand-in for ${name}`;
    row(`${work}, thread time for each MB`, { rill: middle('perMegabyte'), budget: 10 }, { budget: 1 });
    row(`${work}, longest task`, { rill: middle('longest'), budget: 16 }, { budget: 1 });
  }
}

export async function inNode(rounds) {
  const bytes = pattern(100_000_000);
  const server = await startFarServer(bytes, { roundTripMs: 100, bytesPerSecond: 25_000_000 });
  const measure = (work) => async () => {
    const { size, milliseconds } = await runNodeApp(work, `${server.origin}/file`);
    assert.equal(size, bytes.length);
    return milliseconds;
  };
  const times = await medians(rounds, { rill: measure('download'), 'one plain request': measure('own') });
  row('Node: a download of 100 MB from a server 100 ms away, at 25 MB/s', times, { 'one plain request': 1.1 });
  server.close();
}

export default async function downloads(rounds) {
  await onHermes(rounds);
  await inNode(rounds);
}
