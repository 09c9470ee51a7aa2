// Compiles each core to build/<name>/: wasm.js, js.js and their types.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BINARYEN_VERSION, optimize } from './binaryen.mjs';
import { wrapGlue } from './glue.mjs';
import { inlineImports } from './inline.mjs';
import { linkByName } from './link.mjs';
import { inlineLiterals } from './literals.mjs';
import { dataAsString, growGeometrically } from './memory.mjs';
import { preventInlining } from './noinline.mjs';
import { digestOf, unlessCurrent } from '../stamp.mjs';
import { launch, root, say } from '../system.mjs';
import { bindgenTool, cargoWasm, rustVersion, STACK_SIZE, TARGET, targetDir } from './toolchain.mjs';

/** The downloader comes first, since Binaryen takes longest over it. For `inline`, see binaryen.mjs. */
export const CORES = {
  download: { crate: 'download', folder: 'crates/download', inline: false },
  resume: { crate: 'resume', folder: 'crates/resume', inline: false },
  fetch: { crate: 'fetch', folder: 'src', inline: true },
  native: { crate: 'fetch', folder: 'src', inline: true, flags: ['--features', 'native'] },
};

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

export const folderOf = (core) => join(root, 'build', core);

async function compile(core) {
  const { crate, flags = [] } = CORES[core];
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
  await launch(bindgen, [join(folder, 'compiled.wasm'), folder]);
  const names = await optimize(folder, CORES[core]);
  const exports = Object.fromEntries(names.exports);
  const data = read('data.bin', null);
  const engines = {
    wasm: {
      prelude: `import { instantiate } from '../../js/core/compile';`,
      exports: `instantiate(${JSON.stringify(embed(read('core.wasm', null)))}, imports)`,
    },
    // The module's data is mostly text. wasm2js would write it as base64, which gzips far worse.
    js: {
      prelude: `import { fill } from '../../js/core/compile';\n${growGeometrically(read('core.wasm2js'))}`,
      exports: `fill(instantiate(imports), '${exports.memory}', ${STACK_SIZE}, ${dataAsString(data)})`,
    },
  };
  const parts = {
    glue: read('bindings_bg.js'),
    imports: Object.fromEntries(names.imports.map(([, name, short]) => [name, short])),
    exports,
    primitives: '../../js/base/primitives',
    scoped: CORES[core].crate === 'fetch',
  };
  function linkScript(source) {
    const linked = linkByName(source);
    return parts.scoped ? inlineLiterals(inlineImports(linked), data) : preventInlining(linked);
  }
  for (const [name, engine] of Object.entries(engines)) {
    const link = name === 'js' ? linkScript : (source) => source;
    writeFileSync(join(folder, `${name}.js`), link(wrapGlue({ ...parts, engine })));
    writeFileSync(join(folder, `${name}-probed.js`), link(wrapGlue({ ...parts, engine, probe: true })));
  }
  writeFileSync(
    join(folder, 'core.d.ts'),
    "export type Core = typeof import('./bindings');\nexport function load(): Core;\n",
  );
}

/** Everything that a core is built from, which is all the Rust but that of the other cores. */
function digestOfSources(core) {
  const others = Object.values(CORES).filter(({ crate }) => crate !== CORES[core].crate);
  const folders = ['src', ...readdirSync(join(root, 'crates')).map((name) => `crates/${name}`)];
  const own = folders.filter((folder) => !others.some((other) => other.folder === folder));
  const tools = ['Cargo.toml', 'Cargo.lock', 'tools', 'scripts/build'];
  return digestOf([...own, ...tools], [rustVersion(), BINARYEN_VERSION]);
}

/** Builds the cores whose sources have changed. Cargo compiles one at a time, while Binaryen works on the others. */
export async function buildCores() {
  let bindgen;
  let compiled = Promise.resolve();
  async function build(core) {
    bindgen ??= bindgenTool();
    compiled = compiled.then(() => compile(core));
    const [program] = await Promise.all([bindgen, compiled]);
    await finish(core, program);
  }
  const stampOf = (core) => join(folderOf(core), 'sources.stamp');
  await Promise.all(
    Object.keys(CORES).map((core) => unlessCurrent(stampOf(core), digestOfSources(core), () => build(core))),
  );
}
