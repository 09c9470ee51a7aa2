// Counts the processor instructions of one request on Hermes 1.0, with Valgrind's Callgrind. Unlike a time, a count is
// the same on a busy machine, so it shows a change of a percent.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aptInstall, root, which } from '../scripts/system.mjs';
import { addExpoFetch } from '../scripts/test/expo-sdks.mjs';
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { row } from './table.mjs';

const PEER = 'react-native-fetch-api';
const EXPO = "Expo's own fetch";
const UNIT = 'thousand instructions';
/** The profiles are kept here, for `callgrind_annotate`. */
const PROFILES = join(root, 'build/callgrind');

async function countAll(bundle, plan) {
  const profile = join(PROFILES, `${plan.host}-${plan.work}-${plan.by}-${plan.times}.out`);
  const launcher = ['valgrind', '--tool=callgrind', `--callgrind-out-file=${profile}`];
  await runOnHermes(bundle, { platform: 'android', ...plan }, { launcher });
  return Number(/^summary: (\d+)/m.exec(readFileSync(profile, 'utf8'))[1]);
}

/** Runs twice and subtracts, so that starting up and the first requests are left out. */
export async function countEach(bundle, plan, [few, many]) {
  mkdirSync(PROFILES, { recursive: true });
  const difference =
    (await countAll(bundle, { ...plan, times: many })) - (await countAll(bundle, { ...plan, times: few }));
  return difference / (many - few) / 1000;
}

export default async function instructions() {
  if (!process.env.HERMES) return console.log('Instructions: left out, since it needs HERMES to name Hermes 1.0');
  if (!which('valgrind') && !aptInstall(['valgrind'])) throw new Error('This part of the benchmark needs valgrind');
  prepareApp('oldest');
  addExpoFetch('oldest', 59);
  const build = { platform: 'android', exports: true, profile: 'hermes-stable' };
  const [networking, expo] = bundleApp('oldest', [
    { ...build, entry: 'bench/hermes/app.js' },
    { ...build, entry: 'bench/hermes/expo.js' },
  ]);

  async function compare(label, { out }, plan, times, others, targets) {
    const counts = {};
    for (const [by, name] of Object.entries({ rill: 'rill', ...others })) {
      counts[name] = await countEach(out, { ...plan, by }, times);
    }
    row(`Instructions: ${label}`, counts, targets, UNIT);
  }

  const peers = { peer: PEER, builtIn: 'built-in fetch', bare: 'a bare listener' };
  const small = [20, 520];
  await compare('a small JSON request', networking, { host: 'rn', work: 'json' }, small, peers, { [PEER]: 0.95 });
  await compare('the same on Expo', expo, { host: 'expo', work: 'json' }, small, { expo: EXPO }, { [EXPO]: 2.5 });
  return compare(
    'text() of 1 MB on Expo',
    expo,
    { host: 'expo', work: 'text' },
    [2, 22],
    { expo: EXPO },
    { [EXPO]: 1.2 },
  );
}
