// The React Native fixture apps: installing the packed package in them, and bundling them with Metro.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from '../dependencies.mjs';
import { isLeftOut } from './left-out.mjs';
import { installTarball } from './pack.mjs';
import { root } from '../system.mjs';

export const APPS = ['oldest', 'newest'].filter((app) => !isLeftOut(app));
export const appFolder = (app) => join(root, 'tests/hosts/react-native', app);
export const reactNativeOf = (app) => join(appFolder(app), 'node_modules/react-native');

const binaries = { linux: 'linux64-bin', darwin: 'osx-bin' }[process.platform];
export const hermes = (program) => join(root, 'node_modules/hermes-engine-cli', binaries, program);
export const hermesCompiler = join(appFolder('newest'), 'node_modules/hermes-compiler/hermesc', binaries, 'hermesc');

/** The newest React Native needs a newer Node than this project does, so its app brings one. */
export function nodeFor(app) {
  const own = join(appFolder(app), 'node_modules/node/bin/node');
  return existsSync(own) ? own : process.execPath;
}

const SHARED_SOURCES = [
  'tests/suites',
  'tests/support/harness.js',
  'tests/support/client.js',
  'tests/support/ticks.js',
  'tests/hosts/react-native/app',
  'tests/hosts/react-native/stand-ins',
  'tests/hosts/react-native/expo/stand-ins',
  'bench/hermes',
  'build/recipes',
];

/** Metro sees only what is inside the app, so the sources are copied in. */
export function prepareApp(app) {
  const folder = appFolder(app);
  installDependencies(folder);
  installTarball(folder);
  rmSync(join(folder, 'src'), { recursive: true, force: true });
  for (const part of SHARED_SOURCES) {
    if (existsSync(join(root, part))) cpSync(join(root, part), join(folder, 'src', part), { recursive: true });
  }
  mkdirSync(join(folder, 'out'), { recursive: true });
}

/** Prepares these fixture apps. `libraries` is no app, but the real libraries that the apps share. */
export function prepareApps(apps) {
  for (const app of apps) {
    if (app === 'libraries') installDependencies(appFolder(app));
    else prepareApp(app);
  }
}

/** Babel makes a great deal of garbage, which a larger young generation collects less often. */
const BUNDLER_FLAGS = ['--max-semi-space-size=64'];

/** Runs a bundler in an app with its own Node. A warning that names this package is a failure. */
export function runBundler(app, args, env = {}) {
  const options = { cwd: appFolder(app), encoding: 'utf8', env: { ...process.env, ...env } };
  const { status, stdout, stderr, error } = spawnSync(nodeFor(app), [...BUNDLER_FLAGS, ...args], options);
  const printed = `${stdout}${stderr}`;
  if (status !== 0) throw new Error(`Bundling the ${app} app failed:\n${printed}`, { cause: error });
  const warnings = printed.split('\n').filter((line) => /node_modules\/rill-fetch|["'`]rill-fetch/.test(line));
  if (warnings.length > 0) throw new Error(`Metro warns of this package:\n${warnings.join('\n')}`);
}

/**
 * Each build is `{ entry, platform, exports, profile }`. Returns them, each with the path of its bundle.
 * A build with `realCodeOnly` is not bundled where the real native code of its platform is left out of the run.
 */
export function bundleApp(app, builds) {
  const folder = appFolder(app);
  const named = builds.map((build) => {
    const name = [build.entry.replace(/\W/g, '-'), build.platform, build.exports].join('-');
    // Hermes 0.12 has no classes, which only the default profile compiles away.
    return {
      profile: 'default',
      ...build,
      entry: join(folder, 'src', build.entry),
      out: join(folder, 'out', `${name}.js`),
    };
  });
  const needed = named.filter((build) => !(build.realCodeOnly && isLeftOut(build.platform)));
  if (needed.length > 0) runBundler(app, [join(root, 'tests/hosts/react-native/metro.cjs'), JSON.stringify(needed)]);
  return named;
}
