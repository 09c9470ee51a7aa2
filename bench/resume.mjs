// What rill-fetch/resume adds to each event, and how its cost grows with the number of open streams. It runs on the
// Hermes that `HERMES` names, and the targets are those for Hermes 1.0.
import { which } from '../scripts/system.mjs';
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { countEach } from './instructions.mjs';
import { medians, row } from './table.mjs';

const CONTENDERS = ['plain', 'byId', 'everything'];

const OPEN_STREAMS = [
  { label: 'small events', streams: 100, times: 10 },
  { label: '30 KB events', streams: 6, times: 10, padding: 30_000 },
];

function compare(label, { plain, byId, everything }, unit) {
  row(`${label} through rill-fetch/resume`, { rill: byId, without: plain }, { without: 1.5 }, unit);
  row(`${label} with reconnect, isLast and stallTimeout`, { rill: everything, without: plain }, { without: 1.5 }, unit);
}

export default async function resume(rounds) {
  prepareApp('oldest');
  const profile = process.env.HERMES ? 'hermes-stable' : 'default';
  const [{ out }] = bundleApp('oldest', [
    { entry: 'bench/hermes/resume.js', platform: 'android', exports: true, profile },
  ]);
  const timed = (plan) => () => runOnHermes(out, { platform: 'android', ...plan });

  const contenders = Object.fromEntries(CONTENDERS.map((by) => [by, timed({ by })]));
  compare('Hermes: 10,000 events', await medians(rounds * 4 + 1, contenders));

  for (const { label, streams, ...plan } of OPEN_STREAMS) {
    const few = `${streams} streams`;
    const times = await medians(rounds * 2 + 1, {
      rill: timed({ ...plan, by: 'everything', streams: 10 * streams }),
      [few]: timed({ ...plan, by: 'everything', streams }),
    });
    row(`Hermes: ${10 * streams} open resumable streams of ${label}`, times, { [few]: 12 });
  }

  if (!process.env.HERMES || !which('valgrind')) return;
  const counts = {};
  for (const by of CONTENDERS) counts[by] = await countEach(out, { host: 'rn', work: 'events', by }, [1000, 6000]);
  compare('Instructions: an event', counts, 'thousand instructions');
}
