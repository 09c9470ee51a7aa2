// The size of each entry, beside its limit, and the sizes of the packages that people use instead.
import { MEASURES, SIZE_LIMITS, sizeOf, sizesOfEntries } from '../scripts/bench/sizes.mjs';
import { installDependencies } from '../scripts/dependencies.mjs';
import { root } from '../scripts/system.mjs';
import { appFolder } from '../scripts/test/fixture-apps.mjs';

const OPTIONAL = ['resume', 'download', 'connectivity', 'saga'];
const ENTRIES = {
  browser: [...OPTIONAL, 'download/opfs'],
  native: [...OPTIONAL, 'download/expo', 'download/blob-util'],
};

function print(label, size, limits = {}) {
  const figures = Object.entries(size).map(([measure, kilobytes]) => {
    const limit = limits[measure];
    const verdict = limit ? ` (limit ${limit}: ${kilobytes <= limit ? 'met' : 'MISSED'})` : '';
    return `${kilobytes.toFixed(1)} KB ${MEASURES[measure]}${verdict}`;
  });
  console.log(`    ${label}: ${figures.join(', ')}`);
}

async function printEntries(host) {
  const options = { native: host === 'native' };
  const entries = ENTRIES[host].map((name) => `rill-fetch/${name}`);
  for (const [entry, size] of Object.entries(await sizesOfEntries(entries, options))) {
    print(entry === 'rill-fetch/auto' ? entry : `+ ${entry}`, size, SIZE_LIMITS[host][entry]);
  }
}

export default async function size() {
  installDependencies(appFolder('oldest'));
  installDependencies(appFolder('newest'));
  const resolveDir = appFolder('oldest');

  console.log('Size in a browser');
  await printEntries('browser');
  print('rill-fetch/js alone', await sizeOf(['rill-fetch/js']));
  print('whatwg-fetch', await sizeOf(['whatwg-fetch'], { resolveDir }));
  print('fetch-readablestream', await sizeOf(['fetch-readablestream'], { resolveDir: root }));

  console.log('Size on React Native');
  await printEntries('native');
  const peer = ['react-native-fetch-api', 'web-streams-polyfill', 'text-encoding'];
  for (const count of [1, 2, 3]) {
    const imports = peer.slice(0, count);
    print(imports.join(' + '), await sizeOf(imports, { native: true, resolveDir }));
  }
}
