// Copies the example app into the Expo fixture, whose packages it shares, and exports it there with `expo export`.
import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from '../../../scripts/system.mjs';
import { nativeSide, OFFLINE } from '../../../scripts/test/expo-app.mjs';
import { appFolder, runBundler } from '../../../scripts/test/fixture-apps.mjs';

const fixture = appFolder('expo');
const out = join(fixture, 'out/expo-chat');

/** The fixture's src/ mirrors the repository, so relative imports work in both. */
export const copyOfApp = join(fixture, 'src/examples/expo-chat');

/** The app's own entry, and on Android and iOS the script that stands in for its user. */
const ENTRY = `import './index.ts';
if (process.env.EXPO_OS !== 'web') require('../../tests/examples/expo-chat/on-device.js');
`;

/** Expo's defaults, but for the place of node_modules and of the cache. */
const METRO_CONFIG = `const config = require('expo/metro-config').getDefaultConfig(__dirname);
config.watchFolders = [${JSON.stringify(fixture)}];
config.resolver.useWatchman = false;
config.cacheStores = ({ FileStore }) => [new FileStore({ root: ${JSON.stringify(`${out}-cache`)} })];
module.exports = config;
`;

export function copyApp() {
  rmSync(copyOfApp, { recursive: true, force: true });
  const filter = (path) => !['node_modules', '.expo', 'dist'].includes(basename(path));
  for (const part of ['examples/expo-chat', 'tests/examples/expo-chat']) {
    cpSync(join(root, part), join(fixture, 'src', part), { recursive: true, filter });
  }
}

/** Returns the folder of the web build, and for each native platform its bundle and a script that runs it. */
export function exportApp({ port, token }, platforms = ['android', 'ios', 'web']) {
  const manifest = JSON.parse(readFileSync(join(copyOfApp, 'package.json'), 'utf8'));
  writeFileSync(join(copyOfApp, 'package.json'), JSON.stringify({ ...manifest, main: 'entry.js' }));
  writeFileSync(join(copyOfApp, 'entry.js'), ENTRY);
  writeFileSync(join(copyOfApp, 'metro.config.js'), METRO_CONFIG);
  // The port is compiled into this file, but is no part of its key in Metro's cache.
  appendFileSync(join(copyOfApp, 'src/server.ts'), `// ${port}\n`);

  const flags = ['--no-bytecode', '--no-minify', '--max-workers', '1', '--output-dir', out];
  for (const platform of platforms) flags.push('--platform', platform);
  const env = { ...OFFLINE, EXPO_PUBLIC_SERVER_PORT: String(port), EXPO_PUBLIC_TOKEN: token };
  runBundler('expo', ['node_modules/expo/bin/cli', 'export', ...flags, copyOfApp], env);

  const { fileMetadata } = JSON.parse(readFileSync(join(out, 'metadata.json'), 'utf8'));
  const standIns = nativeSide() + readFileSync(new URL('stand-ins.js', import.meta.url), 'utf8');
  const native = Object.entries(fileMetadata).map(([platform, metadata]) => {
    const [bundle, script] = [join(out, metadata.bundle), join(out, `${platform}.js`)];
    writeFileSync(script, standIns + readFileSync(bundle, 'utf8'));
    return { platform, sdk: 59, bundle, out: script };
  });
  return { web: out, native };
}
