// Sets up the memory of a core from wasm2js, and makes it grow in linear time. Called by cores.mjs.
//
// An allocator asks for 64 KiB at a time, and wasm2js copies the whole memory into a new buffer at each request. Here
// the buffer grows by half when it is full, as a vector does, and a count of pages tells how much of it is in use.
import { edit } from './edit.mjs';

const SIZE = / function __wasm_memory_size\(\) \{\n.*\n \}/;
const GROW = /if \(\(oldPages < newPages\) && \(newPages < 65536\)\) \{\n *var newBuffer = .*/;

/** `source` is the output of wasm2js. */
export function growGeometrically(source) {
  const counted = edit(
    source,
    SIZE,
    ` var usedPages = buffer.byteLength >> 16;
 function __wasm_memory_size() { return usedPages; }`,
  );
  // Addresses are signed 32-bit numbers in wasm2js's code, so the memory ends at 2 GiB.
  return edit(
    counted,
    GROW,
    `if (newPages >= 32768) return -1;
  usedPages = newPages;
  if (newPages << 16 > buffer.byteLength) {
   var newBuffer = new ArrayBuffer(Math.max(newPages, Math.min(oldPages * 1.5, 32767)) << 16);`,
  );
}

/**
 * The initial memory as a string literal, for `fill` in js/core/compile.ts. Bytes outside ASCII are percent-encoded,
 * because a single such character makes Hermes store the whole string with two bytes for each character.
 */
export const dataAsString = (bytes) => JSON.stringify(bytes.toString('latin1').replace(/[%\x80-\xff]/g, escape));
