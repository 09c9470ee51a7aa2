// Compiles each core to build/<name>/: wasm.js, js.js and their types.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { wrapGlue } from './glue.mjs';
import { linkByName } from './link.mjs';
import { launch, root, say } from '../system.mjs';
import { bindgenTool, cargoWasm, STACK_SIZE, TARGET, targetDir } from './toolchain.mjs';

/** The downloader comes first, since Binaryen takes longest over it. */
const CORES = {
  download: { crate: 'download', flags: [] },
  resume: { crate: 'resume', flags: [] },
  fetch: { crate: 'fetch', flags: [] },
  native: { crate: 'fetch', flags: ['--features', 'native'] },
};

const FEATURES = ['--mvp-features', '--enable-bulk-memory', '--enable-mutable-globals', '--enable-sign-ext'];

function binaryen(tool, ...args) {
  const program = join(dirname(createRequire(import.meta.url).resolve('binaryen/package.json')), 'bin', tool);
  return launch(process.execPath, [program, ...FEATURES, ...args]);
}

/** Binaryen takes most of a build's time, so it runs only when its input has changed. */
async function optimize(folder) {
  const path = (name) => join(folder, name);
  const digest = createHash('sha256');
  for (const file of [path('bindings_bg.wasm'), new URL(import.meta.url)]) digest.update(readFileSync(file));
  digest.update(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).devDependencies.binaryen);
  const stamp = path(`names-${digest.digest('hex').slice(0, 16)}.json`);
  const latest = path('latest');
  if (!existsSync(latest) || readFileSync(latest, 'utf8') !== stamp) {
    const strip = ['--strip-debug', '--strip-producers', '--strip-target-features'];
    await binaryen(
      'wasm-opt',
      path('bindings_bg.wasm'),
      '-Oz',
      '--converge',
      '--zero-filled-memory',
      ...strip,
      '-o',
      path('named.wasm'),
    );
    const names = await binaryen(
      'wasm-opt',
      path('named.wasm'),
      '--minify-imports-and-exports-and-modules',
      '-o',
      path('core.wasm'),
    );
    const separate = [
      `--separate-data-segments=${path('data.bin')}`,
      `--pass-arg=separate-data-segments-global-base@${STACK_SIZE}`,
    ];
    await binaryen('wasm-opt', path('core.wasm'), ...separate, '-o', path('code.wasm'));
    await binaryen('wasm2js', path('code.wasm'), '-Oz', '--emscripten', '-o', path('core.wasm2js'));
    writeFileSync(stamp, names);
    writeFileSync(latest, stamp);
  }
  return JSON.parse(readFileSync(stamp, 'utf8'));
}

/**
 * The module as ASCII, for `unembed` in js/core/compile.ts. Base64 would gzip a quarter worse, because it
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

const folderOf = (core) => join(root, 'build', core);

async function compile(core) {
  const { crate, flags } = CORES[core];
  say(`Compiling the ${core} core`);
  // Cargo does no link-time optimisation for a crate that is also built as a library for its tests.
  const only = ['--package', `rill-${crate}`, '--lib', '--crate-type', 'cdylib'];
  await cargoWasm('rustc', ['--quiet', '--release', ...only, ...flags], { small: true });
  mkdirSync(folderOf(core), { recursive: true });
  copyFileSync(join(targetDir('package'), TARGET, `release/rill_${crate}.wasm`), join(folderOf(core), 'compiled.wasm'));
}

async function finish(core, bindgen) {
  const folder = folderOf(core);
  const read = (name, encoding = 'utf8') => readFileSync(join(folder, name), encoding);
  await launch(await bindgen, [join(folder, 'compiled.wasm'), folder]);
  const names = await optimize(folder);
  const exports = Object.fromEntries(names.exports);
  const engines = {
    wasm: {
      prelude: `import { instantiate } from '../../js/core/compile';`,
      exports: `instantiate(${JSON.stringify(embed(read('core.wasm', null)))}, imports)`,
    },
    // The module's data is mostly text. wasm2js would write it as base64, which gzips far worse.
    js: {
      prelude: `import { fill } from '../../js/core/compile';\n${read('core.wasm2js')}`,
      exports: `fill(instantiate(imports), '${exports.memory}', ${STACK_SIZE}, ${JSON.stringify(read('data.bin', 'latin1'))})`,
    },
  };
  const parts = {
    glue: read('bindings_bg.js'),
    imports: Object.fromEntries(names.imports.map(([, name, short]) => [name, short])),
    exports,
    primitives: '../../js/base/primitives',
    scoped: CORES[core].crate === 'fetch',
  };
  for (const [name, engine] of Object.entries(engines)) {
    const link = name === 'js' ? linkByName : (source) => source;
    writeFileSync(join(folder, `${name}.js`), link(wrapGlue({ ...parts, engine })));
    writeFileSync(join(folder, `${name}-probed.js`), link(wrapGlue({ ...parts, engine, probe: true })));
  }
  writeFileSync(
    join(folder, 'core.d.ts'),
    "export type Core = typeof import('./bindings');\nexport function load(): Core;\n",
  );
}

/** Cargo compiles one core at a time, while the tool compiles and Binaryen works on the earlier ones. */
export async function buildCores() {
  const bindgen = bindgenTool();
  const steps = [bindgen];
  let compiled = Promise.resolve();
  for (const core of Object.keys(CORES)) {
    compiled = compiled.then(() => compile(core));
    steps.push(compiled.then(() => finish(core, bindgen)));
  }
  await Promise.all(steps);
}
