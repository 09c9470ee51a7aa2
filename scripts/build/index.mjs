// Builds dist/, which is the whole package.
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildCores } from './cores.mjs';
import { bundle, ENTRIES } from './bundle.mjs';
import { root, run, say } from '../system.mjs';

const dist = join(root, 'dist');

await buildCores();

say('Bundling');
rmSync(dist, { recursive: true, force: true });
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

say('Checking types and writing declarations');
rmSync(join(root, 'build/types'), { recursive: true, force: true });
run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--project', 'js']);

/** Copies a declaration file, and those that it imports. */
function publishTypes(name) {
  const [from, to] = [join(root, 'build/types', `${name}.d.ts`), join(dist, 'types', `${name}.d.ts`)];
  if (existsSync(to)) return;
  cpSync(from, to);
  for (const [, path] of readFileSync(from, 'utf8').matchAll(/from '(\.[^']+)'/g)) publishTypes(join(name, '..', path));
}

for (const entry of ENTRIES.filter((entry) => entry !== 'download/core')) {
  publishTypes(`entries/${entry}`);
  writeFileSync(join(dist, 'types/entries', `${entry}.d.mts`), `export * from './${basename(entry)}.js';\n`);
}

for (const name of readdirSync(join(root, 'pkg-template'))) cpSync(join(root, 'pkg-template', name), join(dist, name));
