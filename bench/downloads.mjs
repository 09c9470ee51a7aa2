// What a download costs the JavaScript thread on Hermes, and how fast it is from a distant server in Node.
import assert from 'node:assert/strict';
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { fileRoute } from '../tests/support/file-route.mjs';
import { pattern, startServer } from '../tests/support/server.mjs';
import { startFarServer } from './far-server.mjs';
import { runInConsumer, runNodeApp } from './node.mjs';
import { median, medians, row } from './table.mjs';

const TENTH = 'a tenth as many';
const LINEAR = { [TENTH]: 12 };

export async function onHermes(rounds) {
  prepareApp('oldest');
  const build = (name) => ({ entry: `bench/hermes/${name}.js`, platform: 'android', exports: true });
  const [{ out }, queue] = bundleApp('oldest', [build('download'), build('download-queue')]);
  for (const [into, name] of [
    ['blobUtil', 'react-native-blob-util'],
    ['expo', 'expo-file-system'],
  ]) {
    const runs = [];
    for (let round = 0; round < rounds; round++) runs.push(await runOnHermes(out, { platform: 'android', into }));
    const middle = (key) => median(runs.map((run) => run[key]));
    const work = `Hermes: a download to a stand-in for ${name}`;
    row(`${work}, thread time for each MB`, { rill: middle('perMegabyte'), budget: 10 }, { budget: 1 });
    row(`${work}, longest task`, { rill: middle('longest'), budget: 16 }, { budget: 1 });
  }
  const adding = (count) => () => runOnHermes(queue.out, { platform: 'android', count });
  const times = await medians(rounds, { rill: adding(1000), [TENTH]: adding(100) });
  row('Hermes: 1,000 calls of add()', times, LINEAR);
}

export async function manyInNode(rounds) {
  const server = await startServer({ '/file': fileRoute({ bytes: pattern(1000) }) });
  const peaks = {};
  const measure = (count) => async () => {
    const { files, milliseconds, peak } = await runInConsumer('node-queue.cjs', `${server.origin}/file`, count);
    assert.equal(files, count);
    peaks[count] = Math.round(peak);
    return milliseconds;
  };
  row('Node: 2,000 downloads of 1 KB', await medians(rounds, { rill: measure(2000), [TENTH]: measure(200) }), LINEAR);
  console.log(`    resident MB at most: ${peaks[2000]}, and for a tenth ${peaks[200]}`);
  server.close();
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
  await manyInNode(rounds);
}
