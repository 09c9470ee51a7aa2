// Turns each `text!("...")` of a fetch core into a JavaScript string literal. Called by cores.mjs, for the wasm2js
// build.
//
// In WebAssembly such a string lives in linear memory, and each use calls `resolve` in crates/handles/src/text.rs to
// get its handle. A literal needs no call, is faster as a property key on Hermes, and compresses better.
import { dataAsString } from './memory.mjs';
import { STACK_SIZE } from './toolchain.mjs';

/** A `Literal` starts with its cached handle, and its text follows, ended by a zero byte. */
const TEXT_OFFSET = 4;

/** `resolve` is the only function that makes a regular expression. */
function nameOfResolve(source) {
  const functions = source.split(/^ function /m).filter((code) => /^\$\d+\(/.test(code));
  const found = functions.filter((code) => code.split(/^ \}$/m)[0].includes('new RegExp('));
  if (found.length !== 1) throw new Error("The core has changed: its function for literals can't be found");
  return found[0].slice(0, found[0].indexOf('('));
}

function bytesOfText(data, address) {
  const rest = data.subarray(address - STACK_SIZE + TEXT_OFFSET);
  // Binaryen drops the zeros at the end of the data.
  return rest.includes(0) ? rest.subarray(0, rest.indexOf(0)) : rest;
}

function hasPointerTo(data, address) {
  const pointer = Buffer.alloc(4);
  pointer.writeUInt32LE(address);
  return data.includes(pointer);
}

/** `source` is the output of `inlineImports`, and `data` is the initial memory, which `source` holds as a string. */
export function inlineLiterals(source, data) {
  const call = `\\${nameOfResolve(source)}\\((\\d+), 0\\)`;
  const addresses = new Set();
  function literalAt(address) {
    addresses.add(Number(address));
    return JSON.stringify(bytesOfText(data, Number(address)).toString('latin1'));
  }
  const inlined = source
    .replace(new RegExp(`heap\\[${call}\\]`, 'g'), (_, address) => literalAt(address))
    .replace(new RegExp(call, 'g'), (_, address) => `addHandle(${literalAt(address)})`);

  // A literal that is chosen at run time is still read from memory, so its address is in the code or in a table.
  const numbersInCode = new Set(inlined.match(/\d+/g).map(Number));
  const remaining = Buffer.from(data);
  for (const address of addresses) {
    if (!numbersInCode.has(address) && !hasPointerTo(data, address)) bytesOfText(remaining, address).fill(0);
  }
  return inlined.replace(dataAsString(data), () => dataAsString(remaining));
}
