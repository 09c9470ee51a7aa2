// Measures what an import adds to an app, for the benchmark and for the test of the size limits.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { appFolder, hermes, hermesCompiler } from '../test/fixture-apps.mjs';
import { consumer } from '../test/pack.mjs';

/**
 * In kilobytes of 1000 bytes. The optional entries count what they add to `rill-fetch/auto`. `bytecode` is from the
 * compiler of Hermes 0.12, and `bytecode1` from that of Hermes 1.0, which inlines small functions.
 */
export const SIZE_LIMITS = {
  browser: { 'rill-fetch/auto': { gzipped: 40 } },
  native: {
    'rill-fetch/auto': { gzipped: 75, bytecode: 320, bytecode1: 435 },
    'rill-fetch/resume': { gzipped: 48, bytecode: 180, bytecode1: 180 },
    'rill-fetch/download': { gzipped: 60, bytecode: 260, bytecode1: 260 },
  },
};

/** Hermes 0.12 has no classes, so Metro compiles them away with React Native's Babel preset, and so does this. */
function forOlderHermes(script) {
  const cwd = appFolder('newest');
  const babel = createRequire(join(cwd, 'package.json'))('@babel/core');
  const preset = { disableImportExportTransform: true, enableBabelRuntime: true, unstable_transformProfile: 'default' };
  const options = { cwd, babelrc: false, configFile: false, compact: true, filename: 'app.js', sourceType: 'script' };
  return babel.transformSync(script, { ...options, presets: [['@react-native/babel-preset', preset]] }).code;
}

/** A release build asks for a source map, which moves the debugging information out of the bytecode. */
async function bytecodeSize(compiler, script) {
  const folder = mkdtempSync(join(tmpdir(), 'rill-size-'));
  try {
    writeFileSync(join(folder, 'app.js'), script);
    const flags = ['-w', '-O', '-emit-binary', '-output-source-map', '-out', 'app.hbc', 'app.js'];
    await promisify(execFile)(compiler, flags, { cwd: folder });
    return statSync(join(folder, 'app.hbc')).size / 1000;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The size of a minified bundle of these imports, with all that they export. `native` resolves as Metro does for a
 * release, leaves React Native itself out, and also measures the bytecode, which needs the newest fixture app.
 */
export async function sizeOf(imports, { native = false, resolveDir = consumer } = {}) {
  const statementFor = (name, index) =>
    name === 'rill-fetch/auto' ? `import '${name}';` : `export * as m${index} from '${name}';`;
  const { outputFiles } = await build({
    stdin: { contents: imports.map(statementFor).join('\n'), resolveDir },
    bundle: true,
    minify: true,
    write: false,
    logLevel: 'error',
    external: ['react-native', 'redux-saga'],
    ...(native && { conditions: ['react-native'], define: { __DEV__: 'false' } }),
  });
  const script = outputFiles[0].text;
  const gzipped = gzipSync(script, { level: 9 }).length / 1000;
  if (!native) return { gzipped };
  const bytecode = await bytecodeSize(hermes('hermesc'), forOlderHermes(script));
  return { gzipped, bytecode, bytecode1: await bytecodeSize(hermesCompiler, script) };
}

/** The entry that an app must import before it has a use for this one. */
const requiredBy = (entry) => (/\/download\/|\/saga$/.test(entry) ? ['rill-fetch/download'] : []);

/** The size of `rill-fetch/auto`, and what each other entry adds to it, or to it and the downloader. */
export async function sizesOfEntries(entries, options) {
  const measured = new Map();
  function withAuto(others) {
    const key = others.join();
    if (!measured.has(key)) measured.set(key, sizeOf(['rill-fetch/auto', ...others], options));
    return measured.get(key);
  }
  const sizes = { 'rill-fetch/auto': await withAuto([]) };
  for (const entry of entries.filter((name) => !(name in sizes))) {
    const before = await withAuto(requiredBy(entry));
    const after = await withAuto([...requiredBy(entry), entry]);
    sizes[entry] = Object.fromEntries(Object.keys(after).map((measure) => [measure, after[measure] - before[measure]]));
  }
  return sizes;
}

export const MEASURES = {
  gzipped: 'gzipped',
  bytecode: 'of Hermes 0.12 bytecode',
  bytecode1: 'of Hermes 1.0 bytecode',
};
