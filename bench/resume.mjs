// What rill-fetch/resume adds to each event, on the Hermes that `HERMES` names. The target is that for Hermes 1.0.
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { medians, row } from './table.mjs';

export default async function resume(rounds) {
  prepareApp('oldest');
  const profile = process.env.HERMES ? 'hermes-stable' : 'default';
  const [{ out }] = bundleApp('oldest', [
    { entry: 'bench/hermes/resume.js', platform: 'android', exports: true, profile },
  ]);
  const contenders = ['plain', 'byId', 'everything'].map((by) => [
    by,
    () => runOnHermes(out, { platform: 'android', by }),
  ]);
  const { plain, byId, everything } = await medians(rounds * 4 + 1, Object.fromEntries(contenders));
  row('Hermes: 10,000 events through rill-fetch/resume', { rill: byId, without: plain }, { without: 1.5 });
  row(
    'Hermes: the same with reconnect, isLast and stallTimeout',
    { rill: everything, without: plain },
    { without: 1.5 },
  );
}
