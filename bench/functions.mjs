// Where the bytes of each core are: its largest functions, and the crates that they come from.
//
// The package has no function names, so this optimizes each core again with the names kept. The figures are bytes of
// WebAssembly. Hermes's bytecode follows them, except in a function with more than about 250 variables, where each
// instruction takes extra moves between registers.
import { join } from 'node:path';
import { binaryen, sizeFlags } from '../scripts/build/binaryen.mjs';
import { CORES, folderOf } from '../scripts/build/cores.mjs';

const SHOWN = 25;

/** Binaryen writes a character that a name cannot have as a backslash and two hex digits. */
function readable(name) {
  const unescaped = name.replace(/\\([0-9a-f]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return unescaped.replace(/\[[0-9a-f]+\]|::h[0-9a-f]{16}/g, '');
}

async function functionsOf(core) {
  const module = join(folderOf(core), 'bindings_bg.wasm');
  const metrics = await binaryen('wasm-opt', module, '--quiet', '-g', ...sizeFlags(CORES[core]), '--func-metrics');
  return metrics
    .split(/^func: /m)
    .slice(1)
    .map((section) => ({
      name: readable(section.slice(0, section.indexOf('\n'))),
      bytes: Number(/\[binary-bytes\] *: (\d+)/.exec(section)[1]),
      variables: Number(/\[vars\] *: (\d+)/.exec(section)[1]),
    }))
    .sort((a, b) => b.bytes - a.bytes);
}

function bytesByCrate(functions) {
  const crates = new Map();
  for (const { name, bytes } of functions) {
    const crate = /(\w+)::/.exec(name)?.[1] ?? 'exports and built-ins';
    crates.set(crate, (crates.get(crate) ?? 0) + bytes);
  }
  return [...crates].sort((a, b) => b[1] - a[1]);
}

/** `RILL_CORES=resume,download` picks some of the cores. */
export default async function functions() {
  for (const core of process.env.RILL_CORES?.split(',') ?? Object.keys(CORES)) {
    const all = await functionsOf(core);
    const total = all.reduce((sum, { bytes }) => sum + bytes, 0);
    const crates = bytesByCrate(all).map(([crate, bytes]) => `${crate} ${bytes}`);
    console.log(`The ${core} core: ${total} bytes of WebAssembly in ${all.length} functions`);
    console.log(`    by crate: ${crates.join(', ')}\n     bytes  variables`);
    for (const { name, bytes, variables } of all.slice(0, SHOWN)) {
      console.log(`${String(bytes).padStart(10)} ${String(variables).padStart(10)}  ${name.slice(0, 140)}`);
    }
  }
}
