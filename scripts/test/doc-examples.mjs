// Takes the examples out of the docs, so that the tests run them as printed.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../system.mjs';

export function examplesIn(page, language = 'js') {
  const blocks = readFileSync(join(root, page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return Array.from(blocks).flatMap(([, label, code]) => (label === language ? [code] : []));
}

/** The recipes of docs/recipes.md, each named for its first export, as `ts` and with its types removed as `js`. */
export function readRecipes() {
  // The runner loads this file before it has installed the packages.
  const { transformSync } = createRequire(import.meta.url)('esbuild');
  return examplesIn('docs/recipes.md', 'ts').map((ts) => ({
    name: /^export (?:async )?function (\w+)/m.exec(ts)[1],
    ts,
    js: transformSync(ts, { loader: 'ts' }).code,
  }));
}

/** Writes each recipe as a module, and an index for tests/suites/clients.js. Those that resume have their own tests. */
export function writeRecipes() {
  const folder = join(root, 'build/recipes');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const recipes = readRecipes();
  for (const { name, js } of recipes) writeFileSync(join(folder, `${name}.js`), js);
  const indexed = recipes.filter(({ ts }) => !/'(rill-fetch\/resume|tus-js-client)'/.test(ts));
  writeFileSync(join(folder, 'index.js'), indexed.map(({ name }) => `export * from './${name}.js';\n`).join(''));
}
