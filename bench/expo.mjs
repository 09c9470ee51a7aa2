// Beside the fetch of Expo 59, on the Hermes 1.0 that `HERMES` names. Expo needs its text classes.
import { addExpoFetch } from '../scripts/test/expo-sdks.mjs';
import { bundleApp, prepareApp } from '../scripts/test/fixture-apps.mjs';
import { runOnHermes } from '../tests/hosts/react-native/engines.mjs';
import { medians, row } from './table.mjs';

const OWN = "Expo's own fetch";

export default async function expo(rounds) {
  if (!process.env.HERMES) return console.log('Expo: left out, since it needs HERMES to name Hermes 1.0');
  prepareApp('oldest');
  addExpoFetch('oldest', 59);
  const build = { entry: 'bench/hermes/expo.js', platform: 'android', exports: true, profile: 'hermes-stable' };
  const [{ out }] = bundleApp('oldest', [build]);

  async function compare(label, work, target) {
    const by = (name) => () => runOnHermes(out, { platform: 'android', work, by: name });
    row(`Expo: ${label}`, await medians(rounds * 2 + 1, { rill: by('rill'), [OWN]: by('expo') }), { [OWN]: target });
  }
  await compare('10,000 events, one to a task', 'events', 1);
  await compare('text() of 1 MB', 'text', 1.3);
  await compare('arrayBuffer() of 1 MB', 'arrayBuffer', 4);
  return compare('a small JSON request', 'json', 3.5);
}
