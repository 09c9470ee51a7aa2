// Bundles the Expo fixture app with `expo export`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { appFolder, runBundler } from './fixture-apps.mjs';

const folder = appFolder('expo');
export const OFFLINE = { EXPO_OFFLINE: '1', EXPO_NO_TELEMETRY: '1', CI: '1', NO_COLOR: '1' };

export function nativeSide() {
  const entryPoints = [join(folder, 'stand-ins/index.js')];
  return buildSync({ entryPoints, bundle: true, format: 'iife', write: false }).outputFiles[0].text;
}

/**
 * Exports a release, minified but not as bytecode, with Expo's fetch as the global one or with React Native's.
 * Gives a build for each platform, whose `out` is a script: the stand-ins for the native side, and then the bundle.
 */
export function exportExpoApp({ expoFetch, platforms }) {
  const out = join(folder, 'out', expoFetch ? 'expo-fetch' : 'rn-fetch');
  const flags = ['--no-bytecode', '--max-workers', '1', '--output-dir', out];
  for (const platform of platforms) flags.push('--platform', platform);
  const env = { ...OFFLINE, EXPO_PUBLIC_USE_RN_FETCH: expoFetch ? undefined : '1' };
  runBundler('expo', ['node_modules/expo/bin/cli', 'export', ...flags], env);

  const { fileMetadata } = JSON.parse(readFileSync(join(out, 'metadata.json'), 'utf8'));
  return platforms.map((platform) => {
    const script = join(out, `${platform}.js`);
    writeFileSync(script, nativeSide() + readFileSync(join(out, fileMetadata[platform].bundle), 'utf8'));
    return { platform, expoFetch, sdk: 59, out: script };
  });
}
