// The packed package, as scripts/test/index.mjs has installed it for the tests.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';

export const { load: importPacked } = await import(pathToFileURL(join(consumer, 'load.mjs')));

/** Bundles a module for a browser. Every import of the package, in any file, gets the packed one. */
export async function bundleForBrowser(contents, options = {}) {
  const packed = {
    name: 'packed',
    setup(bundler) {
      bundler.onResolve({ filter: /^rill-fetch/ }, ({ path, kind, resolveDir }) =>
        resolveDir === consumer ? undefined : bundler.resolve(path, { kind, resolveDir: consumer }),
      );
    },
  };
  const stdin = { contents, resolveDir: join(root, 'tests') };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    format: 'iife',
    logLevel: 'error',
    plugins: [packed],
    ...options,
  });
  return outputFiles[0].text;
}
