// Runs Binaryen on a core: wasm-opt makes it smaller, and wasm2js turns it into JavaScript. Called by cores.mjs.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { digestOf, unlessCurrent } from '../stamp.mjs';
import { launch } from '../system.mjs';
import { STACK_SIZE } from './toolchain.mjs';

const manifest = createRequire(import.meta.url).resolve('binaryen/package.json');
export const BINARYEN_VERSION = JSON.parse(readFileSync(manifest, 'utf8')).version;

const FEATURES = ['--mvp-features', '--enable-bulk-memory', '--enable-mutable-globals', '--enable-sign-ext'];
const STRIP = ['--strip-debug', '--strip-producers', '--strip-target-features'];
/** Rebuilds each function's control flow, which takes about 2% off a fetch core's compressed size. */
const RESTRUCTURE = ['--flatten', '--rereloop', '-Oz', '-Oz'];

export function binaryen(tool, ...args) {
  return launch(process.execPath, [join(dirname(manifest), 'bin', tool), ...FEATURES, ...args]);
}

/**
 * By default Binaryen inlines every function that has one caller. That saves calls, which the fetch core needs. But
 * the async code of the other cores then becomes one function with hundreds of variables, and Hermes's bytecode is
 * several times larger for a function that needs more than 255 registers.
 */
export const sizeFlags = ({ inline }) => ['-Oz', ...(inline ? [] : ['--one-caller-inline-max-function-size=0'])];

/**
 * Turns `bindings_bg.wasm` in `folder` into `core.wasm`, and into `core.wasm2js` with `data.bin`. Resolves to the
 * short names that the imports and exports now have. This takes most of a build's time, so it runs only when the
 * module has changed.
 */
export async function optimize(folder, core) {
  const path = (name) => join(folder, name);
  const wasmOpt = (input, flags, output) => binaryen('wasm-opt', path(input), ...flags, '-o', path(output));
  const flags = sizeFlags(core);
  const digest = digestOf([path('bindings_bg.wasm'), fileURLToPath(import.meta.url)], [BINARYEN_VERSION, flags]);
  await unlessCurrent(path('binaryen.stamp'), digest, async () => {
    await wasmOpt('bindings_bg.wasm', [...flags, '--converge', '--zero-filled-memory', ...STRIP], 'small.wasm');
    const restructure = core.inline ? RESTRUCTURE : [];
    const names = await wasmOpt(
      'small.wasm',
      [...restructure, '--minify-imports-and-exports-and-modules'],
      'core.wasm',
    );
    writeFileSync(path('names.json'), names);
    const separateData = [
      `--separate-data-segments=${path('data.bin')}`,
      `--pass-arg=separate-data-segments-global-base@${STACK_SIZE}`,
    ];
    await wasmOpt('core.wasm', separateData, 'code.wasm');
    await binaryen('wasm2js', path('code.wasm'), ...flags, '--emscripten', '-o', path('core.wasm2js'));
  });
  return JSON.parse(readFileSync(path('names.json'), 'utf8'));
}
