// Takes the examples out of the docs, so that the tests run them as printed.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../system.mjs';

export const examplesIn = (page) =>
  Array.from(readFileSync(join(root, page), 'utf8').matchAll(/^```js\n([^]*?)^```/gm), (match) => match[1]);

/** Writes each recipe as a module, and an index of them all. */
export function writeRecipes() {
  const folder = join(root, 'build/recipes');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const recipes = examplesIn('docs/recipes.md');
  recipes.forEach((code, index) => writeFileSync(join(folder, `${index}.js`), code));
  writeFileSync(join(folder, 'index.js'), recipes.map((_, index) => `export * from './${index}.js';\n`).join(''));
}
