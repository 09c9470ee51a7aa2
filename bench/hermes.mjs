// On the Hermes that `HERMES` names, or else on 0.12. The targets are those for Hermes 1.0.
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { medians, row } from './table.mjs';

const PEER = 'react-native-fetch-api';
const BUILT_IN = 'built-in fetch';
const NAMES = { rill: 'rill', peer: PEER, builtIn: BUILT_IN, bare: 'a bare listener' };

export default async function hermes(rounds) {
  prepareApp('oldest');
  const profile = process.env.HERMES ? 'hermes-stable' : 'default';
  const [{ out }] = bundleApp('oldest', [
    { entry: 'bench/hermes/app.js', platform: 'android', exports: true, profile },
  ]);

  function measure(work, contenders, { times = rounds * 2 + 1, part } = {}) {
    const run = async (by) => {
      const result = await runOnHermes(out, { platform: 'android', work, by });
      return part ? result[part] : result;
    };
    return medians(times, Object.fromEntries(contenders.map((by) => [NAMES[by], () => run(by)])));
  }
  const streaming = ['rill', 'peer', 'bare'];
  const slowly = { times: rounds };

  row('Hermes: one stream of 20,000 events, ten to a task', await measure('oneStreamInBursts', streaming), {
    [PEER]: 0.7,
  });
  row('Hermes: the same, one to a task', await measure('oneStream', streaming), { [PEER]: 1 });
  row('Hermes: 10,000 non-ASCII events, read and decoded', await measure('nonAscii', ['rill', 'peer']), { [PEER]: 1 });
  row('Hermes: 100 streams of 200 events', await measure('manyStreams', streaming, slowly), { [PEER]: 0.1 });
  row('Hermes: text() of a streamed 1 MB', await measure('text', streaming, slowly), { [PEER]: 0.05 });
  const small = await measure('json', ['rill', 'peer', 'builtIn', 'bare']);
  row('Hermes: a small JSON request', small, { [PEER]: 1, [BUILT_IN]: 1 });

  const total = await measure('arrayBuffer', ['rill', 'builtIn'], { ...slowly, part: 'total' });
  row('Hermes: arrayBuffer() of 4 MB', total, { [BUILT_IN]: 0.8 });
  const longest = await measure('arrayBuffer', ['rill', 'builtIn'], { ...slowly, part: 'longest' });
  row('Hermes: its longest task', { ...longest, budget: 50 }, { budget: 1 });
  row('Hermes: upload of a 4 MB typed array', await measure('upload', ['rill', 'builtIn'], slowly), {
    [BUILT_IN]: 0.35,
  });

  const firstRequest = await measure('firstRequest', ['rill'], { times: 11 });
  row('Hermes: import and first request', { ...firstRequest, budget: 10 }, { budget: 1 });
  const firstStream = await measure('firstStream', streaming, { times: 11 });
  row('Hermes: import and first stream', { ...firstStream, budget: 10 }, { budget: 1 });
}
