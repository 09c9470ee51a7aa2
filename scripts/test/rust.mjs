// Runs the Rust tests: natively, and in Chromium for the code that needs JavaScript. Called by index.mjs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumFlags, findBrowser } from './browsers.mjs';
import { cargoWasm, testRunner } from '../build/toolchain.mjs';
import { root, runQuietly, say, which } from '../system.mjs';

export async function testRust() {
  say('Testing the Rust core natively');
  runQuietly('cargo', ['test', '--locked', '--quiet', '--workspace', '--exclude', 'rill-bindgen']);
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
  const tests = ['--lib', '--package', 'rill-fetch'];
  // Cargo passes --quiet on to the test runner, which refuses it. So only the compiling is quiet.
  await cargoWasm('test', ['--quiet', '--no-run', ...tests]);
  await cargoWasm('test', tests, {
    env: {
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: testRunner(),
      // Debug glue refuses an unset field of a record, which WebAssembly itself reads as 0.
      WASM_BINDGEN_NO_DEBUG: '1',
      CHROMEDRIVER: which('chromedriver'),
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: capabilities,
    },
  });
}
