/** Instantiates a compiled core. Called by the glue that `scripts/build/cores.mjs` generates. */

import { toCodes } from '../base/primitives';

/**
 * Decodes the output of `embed` in scripts/build/cores.mjs. The first 256 numbers are a table of bytes, and the rest
 * are indexes into it.
 */
function unembed(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let index = 0; index < text.length; length++) {
    const digit = text.charCodeAt(index++) - 35;
    const number = digit < 90 ? digit : (digit - 89) * 90 + text.charCodeAt(index++) - 35;
    bytes[length] = length < 256 ? number : (bytes[number] as number);
  }
  return bytes.subarray(256, length);
}

/** Compiles the embedded module. This is synchronous, so there is nothing for the app to await. */
export function instantiate(embedded: string, imports: WebAssembly.Imports): WebAssembly.Exports {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(unembed(embedded)), imports).exports;
  } catch (cause) {
    const message =
      "WebAssembly is missing or blocked here. Import 'rill-fetch/js' instead, " +
      "or allow 'wasm-unsafe-eval' in the Content-Security-Policy";
    throw Object.assign(new TypeError(message), { cause });
  }
}

/** Writes the initial memory of a module from wasm2js. `data` is from `dataAsString` in scripts/build/memory.mjs. */
export function fill(exports: WebAssembly.Exports, memory: string, start: number, data: string): WebAssembly.Exports {
  new Uint8Array((exports[memory] as WebAssembly.Memory).buffer).set(toCodes(unescape(data)), start);
  return exports;
}
