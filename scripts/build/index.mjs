// `npm run build`: builds dist/, which is the whole package. It does nothing where the sources have not changed.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildCores, CORES } from './cores.mjs';
import { dist, writeDist } from './dist.mjs';
import { digestOf, unlessCurrent } from '../stamp.mjs';
import { root, say } from '../system.mjs';

await buildCores();

const stamp = join(root, 'build/dist.stamp');
const cores = Object.keys(CORES).flatMap((core) => [`build/${core}/wasm.js`, `build/${core}/bindings.d.ts`]);
const inputs = ['js', 'pkg-template', 'scripts/build', 'package-lock.json', ...cores];
if (!existsSync(dist)) rmSync(stamp, { force: true });
await unlessCurrent(stamp, digestOf(inputs), () => {
  say('Bundling and checking types');
  return writeDist();
});
