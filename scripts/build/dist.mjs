// Writes dist/ from the shim and the compiled cores. Called by index.mjs.
import { cpSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundle, ENTRIES } from './bundle.mjs';
import { launch, root } from '../system.mjs';

export const dist = join(root, 'dist');

async function writeBundles() {
  for (const [folder, format, extension] of [
    ['esm', 'esm', '.mjs'],
    ['cjs', 'cjs', '.js'],
  ]) {
    const output = (name) => ({ outfile: join(dist, folder, name + extension), format, extension });
    for (const entry of ENTRIES) await bundle({ entry, platform: 'web', engine: 'wasm', ...output(entry) });
    await bundle({ entry: 'index', platform: 'web-js', engine: 'js', ...output('js') });
    // Edge runtimes compile no WebAssembly at run time, so there the entries that import the main one get that.
    for (const entry of ['auto', 'saga', 'resume', 'download/index']) {
      await bundle({ entry, platform: 'web-js', engine: 'js', main: 'js', ...output(`${entry}.edge`) });
    }
  }
  // CommonJS, because React Native's Jest preset does not transform packages.
  for (const entry of ENTRIES) {
    await bundle({
      entry,
      platform: 'native',
      engine: 'js',
      format: 'cjs',
      extension: '.js',
      outfile: join(dist, 'native', `${entry}.js`),
    });
  }
  // The native core has no XMLHttpRequest. Bundling for the web, Metro takes the file that ends in .web.js.
  renameSync(join(dist, 'native/index.js'), join(dist, 'native/fetch.js'));
  writeFileSync(join(dist, 'native/index.js'), "module.exports = require('./fetch');\n");
  writeFileSync(join(dist, 'native/fetch.web.js'), "module.exports = require('../cjs/js.js');\n");
  await bundle({
    entry: 'script',
    platform: 'web',
    engine: 'wasm',
    format: 'iife',
    outfile: join(dist, 'rill-fetch.min.js'),
  });
}

/** Copies a declaration file, and those that it imports. */
function publishTypes(name) {
  const [from, to] = [join(root, 'build/types', `${name}.d.ts`), join(dist, 'types', `${name}.d.ts`)];
  if (existsSync(to)) return;
  cpSync(from, to);
  for (const [, path] of readFileSync(from, 'utf8').matchAll(/from '(\.[^']+)'/g)) publishTypes(join(name, '..', path));
}

/** This is also the type check of the shim. */
async function writeTypes() {
  rmSync(join(root, 'build/types'), { recursive: true, force: true });
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  await launch(process.execPath, [compiler, '--project', 'js'], { stdio: ['ignore', 2, 2] });
  for (const entry of ENTRIES.filter((entry) => entry !== 'download/core')) {
    publishTypes(`entries/${entry}`);
    writeFileSync(join(dist, 'types/entries', `${entry}.d.mts`), `export * from './${basename(entry)}.js';\n`);
  }
}

export async function writeDist() {
  rmSync(dist, { recursive: true, force: true });
  cpSync(join(root, 'pkg-template'), dist, { recursive: true });
  await Promise.all([writeBundles(), writeTypes()]);
}
