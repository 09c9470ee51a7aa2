// Replaces a fetch core's calls to its glue with the glue's own code. Called by cores.mjs, for the wasm2js build.
//
// A request makes some 400 such calls, and most only read or write one field of a record. Hermes interprets and does
// not inline, so the calls cost more than the work. Inlining also shows where a value is given a handle only to be
// looked up again at once, and there the handle is left out:
//
//     __wbg_optional(__wbg_get($1 | 0, 2) | 0, 5) | 0     becomes     addOptional(heap[$1][2][5])

/** A glue function that is a single expression, with no `catch`. The groups are its name, expression and result. */
const SIMPLE_IMPORT =
  /^function (__wb\w+)\(.*\) \{\n(?: *\/\/.*\n)? +(?:const ret = )?(.*);\n(?: +return (.*);\n)?\}\n/gm;

/** What such a function may return, and the function that the inlined code passes its expression to. */
const RESULTS = new Map([
  [undefined, ''],
  ['ret', ''],
  ['addHandle(ret)', 'addHandle'],
  ['addOptional(ret)', 'addOptional'],
]);

/** Arguments must still be evaluated once each, in their order. */
const usesArgumentsInOrder = (code) => (code.match(/\barg\d+/g) ?? []).every((name, index) => name === `arg${index}`);

/** Splits the arguments of the call whose `(` is just before `start`. The code of wasm2js has no strings. */
function readArguments(source, start) {
  const values = [''];
  let end = start;
  for (let depth = 0; depth > 0 || source[end] !== ')'; end++) {
    const character = source[end];
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (character === ',' && depth === 0) values.push('');
    else values[values.length - 1] += character;
  }
  return { values: values.map((value) => value.trim()), end: end + 1 };
}

/** If `code` is one call of `addHandle` or `addOptional` and nothing else, the value that it adds. */
function valueAddedBy(code) {
  const [start] = /^add(Handle|Optional)\(/.exec(code) ?? [];
  return start && readArguments(code, start.length).end === code.length ? code.slice(start.length, -1) : undefined;
}

/** The value behind a handle. wasm2js converts each argument with `| 0`, which a handle does not need. */
function lookUp(handle) {
  const bare = handle.replace(/ \| 0$/, '');
  const value = valueAddedBy(bare);
  return value && bare.startsWith('addHandle') ? `(${value})` : `heap[${bare}]`;
}

function expand({ expression, wrapper }, values) {
  const code = expression.replace(/heap\[arg(\d+)\]|\barg(\d+)( >>> 0)?/g, (_, handle, number, unsigned = '') => {
    if (handle) return lookUp(values[handle]);
    const value = values[number];
    if (/^\d+$/.test(value)) return value;
    return unsigned ? `(${value.replace(/^([\w$]+) \| 0$/, '$1')}) >>> 0` : `(${value})`;
  });
  return `${wrapper}(${code})`;
}

function inlineCalls(source, imports) {
  const calls = /\b(__wb\w+)\(/g;
  let output = '';
  let copied = 0;
  for (let call = calls.exec(source); call; call = calls.exec(source)) {
    const target = imports.get(call[1]);
    if (!target) continue;
    const { values, end } = readArguments(source, calls.lastIndex);
    const inlined = values.map((value) => inlineCalls(value, imports));
    const before = source.slice(Math.max(copied, call.index - 8), call.index);
    const conversion = source.startsWith(' | 0', end) ? ' | 0'.length : 0;
    // `if (call() | 0)` and `!(call() | 0)` only ask whether the result is truthy.
    const isCondition = /(if |!)\($/.test(before) && source[end + conversion] === ')';
    const code = expand(target, inlined);
    const isPresenceTest = isCondition && target.wrapper === 'addOptional';
    output += source.slice(copied, call.index);
    output += isPresenceTest ? `(${valueAddedBy(code)}) != null` : code;
    // A handle is already an integer.
    copied = target.wrapper || isCondition ? end + conversion : end;
    calls.lastIndex = copied;
  }
  return output + source.slice(copied);
}

/** `source` is the output of `linkByName`. The bundler removes the glue functions that are no longer used. */
export function inlineImports(source) {
  const imports = new Map();
  for (const [, name, expression, result] of source.matchAll(SIMPLE_IMPORT)) {
    if (RESULTS.has(result) && usesArgumentsInOrder(expression)) {
      imports.set(name, { expression, wrapper: RESULTS.get(result) });
    }
  }
  if (imports.size < 50) throw new Error("wasm-bindgen's output has changed: too few of its imports can be inlined");
  const start = source.indexOf('function instantiate(info) {');
  const end = source.indexOf('return asmFunc(info);', start);
  return source.slice(0, start) + inlineCalls(source.slice(start, end), imports) + source.slice(end);
}
