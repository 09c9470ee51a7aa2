// Bundles one entry of js/ for one build.
import { dirname, join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { root } from './system.mjs';

/** Each is a file of its own, which the others import and do not copy. `download/core` is internal. */
export const ENTRIES = [
  'index',
  'auto',
  'connectivity',
  'saga',
  'download/index',
  'download/core',
  'download/node',
  'download/opfs',
  'download/blob-util',
  'download/expo',
];

const source = (entry) => join(root, 'js', entry);

const linkEntries = (entry, extension, main) => ({
  name: 'link-entries',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const target = resolve(resolveDir, path);
      if (!ENTRIES.some((other) => other !== entry && source(other) === target)) return undefined;
      const link = relative(dirname(source(entry)), target === source('index') ? source(main) : target).replaceAll(sep, '/');
      return { path: (link.startsWith('.') ? link : `./${link}`) + extension, external: true };
    });
  },
});

/** Without `extension` the result is one file with everything in it. `main` is the file that stands for `index`. */
export function bundle({ entry, platform, engine, format, extension, outfile, main = 'index' }) {
  return build({
    entryPoints: [`${source(entry)}.ts`],
    outfile,
    format,
    globalName: format === 'iife' ? 'RillFetch' : undefined,
    bundle: true,
    // The cores are generated code, which nobody reads and which is several times larger unminified.
    minify: ['index', 'script', 'download/core'].includes(entry),
    target: 'es2019',
    // On Node, this marks the names of CommonJS exports so that `import` finds them.
    platform: format === 'cjs' ? 'node' : 'neutral',
    packages: 'external',
    legalComments: 'none',
    logLevel: 'error',
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, alwaysStrict: true } },
    alias: {
      '#platform': source(`platform/${platform}.ts`),
      '#fetch-core': join(root, `build/${platform === 'native' ? 'native' : 'fetch'}/${engine}.js`),
      // The downloader waits on the network and the disk, so one build serves every host and every CSP.
      '#download-core': join(root, 'build/download/js.js'),
    },
    plugins: extension ? [linkEntries(entry, extension, main)] : [],
  });
}
