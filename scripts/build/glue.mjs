// Turns wasm-bindgen's JavaScript into a `load()` function that also suits wasm2js and Hermes.
import { edit } from './edit.mjs';
import { STACK_SIZE } from './toolchain.mjs';

function adapt(glue) {
  // Hermes may have no TextDecoder or TextEncoder, and the glue would make them as it loads.
  let source = glue
    .replace(/let cachedTextDecoder = [^]*?\n}\n/, 'const decodeText = fromUtf8;\n')
    .replace(/const cachedTextEncoder = [^]*?\n}\n/, '')
    .replace(/function passStringToWasm0\([^]*?\n}\n/, PASS_STRING);
  if (/cachedText/.test(source)) throw new Error("wasm-bindgen's output has changed: it still needs a text codec");

  // wasm2js grows memory into a new buffer without detaching the old one, which these checks expect.
  source = edit(
    source,
    /if \((cached\w+Memory0) === null \|\| .*\) \{/g,
    'if ($1 === null || $1.buffer !== memory.buffer) {',
  );
  source = edit(source, /wasm\.memory/g, 'memory');

  // Hermes 0.12 interprets and does not inline, so each call saved on this path counts.
  source = edit(source, /getObject\((arg\d+)\)/g, 'heap[$1]');
  source = edit(source, /isLikeNone\((\w+)\)(?! \{)/g, '($1 == null)');
  return edit(
    source,
    /\(\) \{ return handleError\(function (\(.*\)) \{\n([^]*?)\n\}, arguments\); \}/g,
    '$1 { try {\n$2\n} catch (error) { wasm.__wbindgen_exn_store(addHeapObject(error)); return 0; } }',
  );
}

/**
 * The optional cores free every closure themselves, since older Hermes has no `FinalizationRegistry`. On Hermes 1.0
 * its `unregister` searches all the entries, so with it, many open streams would take quadratic time.
 */
function withoutClosureFinalizers(glue) {
  const source = edit(glue, /const CLOSURE_DTORS = [^]*?;\n/, '');
  return edit(source, /CLOSURE_DTORS\.(un)?register\(.*\);/g, '');
}

const PASS_STRING = `function passStringToWasm0(text, malloc) {
  const bytes = toUtf8(text);
  const pointer = malloc((WASM_VECTOR_LEN = bytes.length), 1) >>> 0;
  getUint8ArrayMemory0().set(bytes, pointer);
  return pointer;
}
`;

/** `heap.push` would make a request 2% faster on Hermes 1.0, but a quarter slower on 0.12. */
const SCOPE_HELPERS = `let kept = 0;
function addHandle(value) {
  heap[heap_next] = value;
  return heap_next++;
}
function addOptional(value) {
  if (value === null || value === undefined) return 0;
  heap[heap_next] = value;
  return heap_next++;
}
function takeResult(pointer, errorFlagAt) {
  const view = getDataViewMemory0();
  if (view.getInt32(pointer + errorFlagAt, true)) throw heap[view.getInt32(pointer + errorFlagAt - 4, true)];
  return view.getInt32(pointer, true);
}
// An exception that unwinds through the module skips the code that pops its stack.
function resetStackIfOutermost(mark) {
  if (mark !== FIRST_HANDLE) return;
  wasm.__wbindgen_add_to_stack_pointer(${STACK_SIZE} - wasm.__wbindgen_add_to_stack_pointer(0));
}`;

/** Where an export reads a `Result` from the stack: its value if it has one, its error, and a flag. */
const READ_RESULT = /(?:\s*var r\d = getDataViewMemory0\(\)\.getInt32.*){2,3}\s*if \(r(\d)\) \{\s*throw .*\s*\}/g;

/** Makes the handle table a stack, which each export pops as it returns. See crates/handles/src/lib.rs. */
function scopeHandles(glue) {
  if (/addBorrowedObject|object_drop_ref/.test(glue)) throw new Error('The fetch core holds a JsValue. Use a Value');
  let source = edit(glue, /function (dropObject|takeObject)\(idx\) \{[^]*?\n\}/g, '');
  source = edit(source, /function addHeapObject\(obj\) \{[^]*?\n\}/, SCOPE_HELPERS);
  source = edit(source, /let heap_next = heap.length;/, '$&\nconst FIRST_HANDLE = heap_next;');
  source = edit(source, /\((\w+) == null\) \? 0 : addHeapObject\(\1\)/g, 'addOptional($1)');
  source = edit(source, /addHeapObject\(/g, 'addHandle(');
  source = edit(source, /takeObject\((\w+)\)/g, 'heap[$1]');
  source = edit(source, READ_RESULT, (_, flag) => `\nconst r0 = takeResult(retptr, ${4 * flag});`);
  // The first 1024 slots are for borrowed values, of which there are none.
  source = edit(
    source,
    /(function __wbg_keep_\w+\(arg0\) \{)[^]*?\n\}/,
    '$1 heap[++kept] = heap[arg0]; return kept; }',
  );
  return edit(
    source,
    /^(export function (?!__)\w+\(.*\) \{)\n([^]*?)\n\}/gm,
    '$1 const mark = heap_next; try {\n$2\n} catch (error) { resetStackIfOutermost(mark); throw error; } ' +
      'finally { heap.fill(0, mark, heap_next); heap_next = mark; } }',
  );
}

/**
 * `imports` and `exports` map the module's long names to short ones. `engine` is the code before
 * `load`, and an expression for the module's exports given `imports`. `scoped` is for the fetch core.
 * With `probe`, the sizes that the soak test watches can be read through the global `__rillProbe`.
 */
export function wrapGlue({ glue, imports, exports, engine, primitives, scoped, probe }) {
  let source = scoped ? scopeHandles(adapt(glue)) : withoutClosureFinalizers(adapt(glue));
  const used = /^import \{ (.*) \} from '\/build\/primitives\.js';$/m.exec(source);
  const names = new Set([...used[1].split(', '), 'connect', 'fromUtf8', 'toUtf8']);
  const exported = [...source.matchAll(/^export function (?!__)(\w+)/gm)].map((match) => match[1]);
  source = source
    .replace(used[0], '')
    .replace(/^export /gm, '')
    .replace(/\bwasm\.(\w+)/g, (_, name) => `wasm.${exports[name]}`);
  const probeCode = `globalThis.__rillProbe = () => {
    const stack = wasm.${exports.__wbindgen_add_to_stack_pointer}(0);
    return { memory: memory.buffer.byteLength, handles: heap_next, kept, stack };
  };`;
  return `import { ${[...names].join(', ')} } from ${JSON.stringify(primitives)};
${engine.prelude}
export function load() {
${source}
const imports = { a: { ${Object.entries(imports)
    .map(([name, short]) => `${short}: ${name}`)
    .join(', ')} } };
wasm = ${engine.exports};
const memory = wasm.${exports.memory};
const core = { ${exported.join(', ')} };
${scoped ? 'connect(core);' : ''}
${probe ? probeCode : ''}
return core;
}
`;
}
