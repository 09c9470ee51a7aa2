// Expo's `fetch` from several SDKs, without their apps: just the sources, out of each release's package.
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from './cache.mjs';
import { appFolder } from './fixture-apps.mjs';
import { output, run, say } from '../system.mjs';

/** Each with the fixture app whose React Native runs beside its Kotlin. */
export const SDKS = {
  54: { version: '54.0.38', app: 'oldest' },
  57: { version: '57.0.34', app: 'oldest' },
  59: { version: '59.0.1', app: 'expo' },
};

const SCRIPTS = ['src/winter/fetch', 'src/winter/FormData.ts', 'src/utils/blobUtils.ts'];
export const KOTLIN = 'android/src/main/java/expo/modules/fetch';

/** A folder with those parts of the package `expo`. */
export function expoSources(sdk) {
  const { version } = SDKS[sdk];
  return cached('expo', [version, SCRIPTS, KOTLIN], (draft) => {
    say(`Fetching the sources of expo ${version} (once)`);
    const tarball = output('npm', ['pack', '--silent', `expo@${version}`], { cwd: draft });
    if (!tarball) throw new Error(`npm could not fetch expo ${version}`);
    const parts = [...SCRIPTS, KOTLIN].map((part) => `package/${part}`);
    run('tar', ['-xzf', tarball, '--strip-components=1', ...parts], { cwd: draft });
    rmSync(join(draft, tarball));
  });
}

/** Puts an SDK's JavaScript into an app that has no Expo, as the package `expo-54` or the like. */
export function addExpoFetch(app, sdk) {
  const folder = join(appFolder(app), 'src/node_modules', `expo-${sdk}`);
  if (existsSync(folder)) return;
  cpSync(join(expoSources(sdk), 'src'), join(folder, 'src'), { recursive: true });
  // The one thing that those files want of expo-modules-core.
  const core = join(folder, 'node_modules/expo-modules-core');
  mkdirSync(core, { recursive: true });
  writeFileSync(
    join(core, 'index.js'),
    'export const requireNativeModule = (name) => globalThis.expo.modules[name];\n',
  );
}
