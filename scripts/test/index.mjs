// `npm test`: sets everything up, then runs the linters and every test.
// Names after `--` pick files of tests/ and leave the rest out, as in `npm test -- node saga`.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { androidClassPath, installJava } from './android.mjs';
import { chromiumFlags, findBrowser, installBrowsers } from './browsers.mjs';
import { installDependencies } from '../dependencies.mjs';
import { writeRecipes } from './doc-examples.mjs';
import { prepareAppsFor } from './fixture-apps.mjs';
import { installGnustep, iosProgram } from './ios.mjs';
import { pack } from './pack.mjs';
import { root, run, say, which } from '../system.mjs';
import { cargoWasm, testRunner } from '../build/toolchain.mjs';

const picked = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const files =
  picked.length > 0
    ? picked.map((name) => `${name}.test.mjs`)
    : readdirSync(join(root, 'tests'), { recursive: true }).filter((name) => name.endsWith('.test.mjs'));
const shown = { stdio: ['ignore', 1, 2] };

async function lint() {
  say('Linting');
  run('cargo', ['fmt', '--all', '--check']);
  run('cargo', ['clippy', '--locked', '--quiet', '--workspace', '--all-targets', '--', '-Dwarnings']);
  await cargoWasm('clippy', [
    '--quiet',
    '--workspace',
    '--exclude',
    'rill-bindgen',
    '--all-targets',
    '--',
    '-Dwarnings',
  ]);
  run(process.execPath, ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.']);
}

async function testRust() {
  say('Testing the Rust core natively');
  run('cargo', ['test', '--locked', '--quiet', '--workspace', '--exclude', 'rill-bindgen'], shown);
  say('Testing the Rust core in Chromium');
  const { build } = await import('esbuild');
  await build({
    entryPoints: [join(root, 'js/base/primitives.ts')],
    format: 'esm',
    outfile: join(root, 'build/primitives.js'),
  });
  const capabilities = join(root, 'build/webdriver.json');
  writeFileSync(
    capabilities,
    JSON.stringify({ 'goog:chromeOptions': { binary: findBrowser('chromium'), args: chromiumFlags } }),
  );
  await cargoWasm('test', ['--lib', '--package', 'rill-fetch'], {
    env: {
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: testRunner(),
      // Debug glue refuses an unset field of a record, which WebAssembly itself reads as 0.
      WASM_BINDGEN_NO_DEBUG: '1',
      CHROMEDRIVER: which('chromedriver'),
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: capabilities,
    },
  });
}

installDependencies(root);
const leftOut = installBrowsers();
if (leftOut.includes('chromium'))
  throw new Error('The tests need Chromium and chromedriver on the PATH, or CHROMIUM set to the browser');
const hasJava = installJava();
if (!hasJava) leftOut.push('android (a JDK and Maven)');
const hasGnustep = installGnustep();
if (!hasGnustep) leftOut.push('ios (clang 14 and GNUstep)');
if (leftOut.length > 0 && process.env.CI)
  throw new Error(`CI runs every host, but could not install ${leftOut.join(' and ')}`);

await import('../build/index.mjs');
if (picked.length === 0) {
  await lint();
  await testRust();
}
pack();
writeRecipes();
const apps = prepareAppsFor(files);
if (hasJava) apps.forEach(androidClassPath);
if (hasGnustep) apps.forEach(iosProgram);

say('Running the end-to-end tests');
const env = { ...process.env, RILL_LEFT_OUT: leftOut.join(), RILL_LONG: process.argv.includes('--long') ? '1' : '' };
// Many tests wait on a server or a timer, so three files at once keep two cores busy.
const flags = ['--test', '--test-reporter=spec', '--test-concurrency=3', '--test-timeout=1800000'];
run(process.execPath, [...flags, ...files.map((name) => join('tests', name))], { ...shown, env });
if (leftOut.length > 0) say(`Left out, because they could not be installed here: ${leftOut.join(', ')}`);
