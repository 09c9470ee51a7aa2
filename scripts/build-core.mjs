// Compiles one core to build/<name>/: wasm.js, js.js and their types.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { wrapGlue } from './glue.mjs';
import { output, root, say } from './system.mjs';
import { bindgen, cargoWasm, TARGET, targetDir } from './toolchain.mjs';

const FEATURES = ['--mvp-features', '--enable-bulk-memory', '--enable-mutable-globals', '--enable-sign-ext'];

function binaryen(tool, ...args) {
  const program = join(dirname(createRequire(import.meta.url).resolve('binaryen/package.json')), 'bin', tool);
  const printed = output(process.execPath, [program, ...FEATURES, ...args], { stdio: ['ignore', 'pipe', 2] });
  if (printed === undefined) throw new Error(`${tool} failed`);
  return printed;
}

/** Binaryen takes most of a build's time, so it runs only when its input has changed. */
function optimize(folder) {
  const path = (name) => join(folder, name);
  const digest = createHash('sha256');
  for (const file of [path('bindings_bg.wasm'), new URL(import.meta.url), join(root, 'package.json')]) digest.update(readFileSync(file));
  const stamp = path(`names-${digest.digest('hex').slice(0, 16)}.json`);
  const latest = path('latest');
  if (!existsSync(latest) || readFileSync(latest, 'utf8') !== stamp) {
    const strip = ['--strip-debug', '--strip-producers', '--strip-target-features'];
    binaryen('wasm-opt', path('bindings_bg.wasm'), '-Oz', '--converge', '--zero-filled-memory', ...strip, '-o', path('named.wasm'));
    const names = binaryen('wasm-opt', path('named.wasm'), '--minify-imports-and-exports-and-modules', '-o', path('core.wasm'));
    binaryen('wasm2js', path('core.wasm'), '-Oz', '--emscripten', '-o', path('core.wasm2js'));
    writeFileSync(stamp, names);
    writeFileSync(latest, stamp);
  }
  return JSON.parse(readFileSync(stamp, 'utf8'));
}

/**
 * The module as ASCII, for `unembed` in js/compile.ts. Base64 would gzip a quarter worse, because it
 * spells the same bytes in three ways. Here each byte has one spelling, and the commonest one character.
 */
function embed(bytes) {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const byRank = counts.map((_, byte) => byte).sort((a, b) => counts[b] - counts[a]);
  const digits = (number) => (number < 90 ? [number] : [Math.floor(number / 90) + 89, number % 90]);
  const numbers = [...byRank, ...Array.from(bytes, (byte) => byRank.indexOf(byte))];
  return Buffer.from(numbers.flatMap(digits).map((digit) => digit + 35)).toString('latin1');
}

export function buildCore(feature) {
  const folder = join(root, 'build', feature);
  const read = (name, encoding = 'utf8') => readFileSync(join(folder, name), encoding);
  say(`Compiling the ${feature} core (about a minute the first time)`);
  mkdirSync(folder, { recursive: true });
  cargoWasm('build', ['--quiet', '--release', '--package', `rill-${feature}`], { small: true });
  bindgen(join(targetDir('package'), TARGET, `release/rill_${feature}.wasm`), folder);

  const names = optimize(folder);
  const engines = {
    wasm: {
      prelude: `import { instantiate } from '../../js/compile';`,
      exports: `instantiate(${JSON.stringify(embed(read('core.wasm', null)))}, imports)`,
    },
    js: { prelude: read('core.wasm2js'), exports: 'instantiate(imports)' },
  };
  const parts = {
    glue: read('bindings_bg.js'),
    imports: Object.fromEntries(names.imports.map(([, name, short]) => [name, short])),
    exports: Object.fromEntries(names.exports),
    primitives: '../../js/primitives',
    scoped: feature === 'fetch',
  };
  for (const [name, engine] of Object.entries(engines)) {
    writeFileSync(join(folder, `${name}.js`), wrapGlue({ ...parts, engine }));
    writeFileSync(join(folder, `${name}-probed.js`), wrapGlue({ ...parts, engine, probe: true }));
  }
  writeFileSync(join(folder, 'core.d.ts'), "export type Core = typeof import('./bindings');\nexport function load(): Core;\n");
}
