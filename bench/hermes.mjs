import { bundleApp, prepareApp } from '../scripts/fixture-apps.mjs';
import { runOnHermes } from '../tests/react-native/engines.mjs';
import { medians, row } from './table.mjs';

const PEER = 'react-native-fetch-api';
const NAMES = { rill: 'rill', peer: PEER, builtIn: 'built-in fetch', floor: 'floor' };

export default async function hermes(rounds) {
  prepareApp('oldest');
  const [{ out }] = bundleApp('oldest', [{ entry: 'bench/hermes/app.js', platform: 'android', exports: true }]);
  const measure = (work, contenders, times = rounds) =>
    medians(times, Object.fromEntries(contenders.map((by) => [NAMES[by], () => runOnHermes(out, { platform: 'android', work, by })])));
  const streaming = ['rill', 'peer', 'floor'];

  row('Hermes: one stream of 20,000 events', await measure('oneStream', streaming), { [PEER]: 1 });
  row('Hermes: the same, ten events to a task', await measure('oneStreamInBursts', streaming));
  row('Hermes: 100 streams of 200 events', await measure('manyStreams', streaming), { [PEER]: 0.25 });
  row('Hermes: text() of a streamed 1 MB', await measure('text', streaming), { [PEER]: 0.05 });
  row('Hermes: a small JSON request', await measure('json', ['rill', 'builtIn', 'floor']), { 'built-in fetch': 1 });
  row('Hermes: import and first request', { ...(await measure('firstRequest', ['rill'], 11)), budget: 10 }, { budget: 1 });
  row('Hermes: import and first stream', { ...(await measure('firstStream', ['rill', 'peer', 'floor'], 11)), budget: 10 }, { budget: 1 });
}
