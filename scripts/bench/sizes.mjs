// What an import adds to an app, minified and gzipped.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { consumer } from '../test/pack.mjs';

/** In kilobytes of 1000 bytes. `native` resolves as Metro does, and leaves React Native itself out. */
export async function sizeOf(contents, { native = false, resolveDir = consumer } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    write: false,
    logLevel: 'error',
    ...(native && { conditions: ['react-native'], external: ['react-native'] }),
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
}

export const SIZE_LIMITS = { browser: 40, native: 75 };
