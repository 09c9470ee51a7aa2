// Bundles one entry of js/ for one build.
import { join, posix, resolve } from 'node:path';
import { build } from 'esbuild';
import { root } from '../system.mjs';

/** Each is a file of its own, which the others import and do not copy. `download/core` is internal. */
export const ENTRIES = [
  'index',
  'auto',
  'connectivity',
  'saga',
  'resume',
  'download/index',
  'download/core',
  'download/node',
  'download/opfs',
  'download/blob-util',
  'download/expo',
];

const source = (entry) => join(root, 'js', entry === 'download/core' ? '' : 'entries', entry);

/** The file that an import names. The optional modules import the package by name, as an app does. */
function targetOf({ path, resolveDir }) {
  return path.startsWith('.') ? resolve(resolveDir, path) : source(path.split('/')[1] ?? 'index');
}

const linkEntries = (entry, extension, main) => ({
  name: 'link-entries',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.|rill-fetch)/ }, (imported) => {
      const other = ENTRIES.find((each) => each !== entry && source(each) === targetOf(imported));
      if (!other) return undefined;
      const link = posix.relative(posix.dirname(entry), other === 'index' ? main : other);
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
    minify: ['index', 'script', 'resume', 'download/core'].includes(entry),
    target: 'es2019',
    // On Node, this marks the names of CommonJS exports so that `import` finds them.
    platform: format === 'cjs' ? 'node' : 'neutral',
    packages: 'external',
    legalComments: 'none',
    logLevel: 'error',
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, alwaysStrict: true } },
    define: { NATIVE_BUILD: String(platform === 'native') },
    alias: {
      '#platform': join(root, `js/platform/${platform}.ts`),
      '#fetch-core': join(root, `build/${platform === 'native' ? 'native' : 'fetch'}/${engine}.js`),
      // These two wait on the network, so one build of each serves every host and every CSP.
      '#download-core': join(root, 'build/download/js.js'),
      '#resume-core': join(root, 'build/resume/js.js'),
    },
    plugins: extension ? [linkEntries(entry, extension, main)] : [],
  });
}
