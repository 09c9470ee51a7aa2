// Keeps Hermes 1.0 from inlining the functions of a core, which would add a fifth to its bytecode. Called by cores.mjs
// for the optional modules, which mostly wait. Other engines ignore the directive.
import { edit } from './edit.mjs';

const COMPILED_FUNCTION = /^ function \$\w+\(.*\) \{$/gm;
/** The helpers that nearly every function of wasm-bindgen's glue calls. */
const GLUE_HELPER = /^function (?:addHeapObject|dropObject|takeObject|get\w+|passStringToWasm0)\(.*\) \{$/gm;

/** `source` is the output of `linkByName`. */
export function preventInlining(source) {
  const mark = (text, pattern) => edit(text, pattern, "$& 'noinline';");
  return mark(mark(source, COMPILED_FUNCTION), GLUE_HELPER);
}
