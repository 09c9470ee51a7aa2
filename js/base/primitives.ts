/**
 * The operations that WebAssembly cannot express: reflection, conversions, and loops over data that should not be
 * copied into linear memory. The core calls them through `crates/handles/src/sys.rs`. They contain no fetch logic.
 */

type Callable = (...parameters: unknown[]) => unknown;
/** An object with a method, whose name is known only to the core. */
type Methods = Record<'method', Callable>;
type Bag = Record<string, unknown>;

interface Callbacks {
  runListener(pointer: number, context: unknown, argument: unknown): void;
}

let core: Callbacks;
const globals = globalThis as unknown as Bag;

export function connect(exports: Callbacks): void {
  core = exports;
}

export const bindListener =
  (pointer: number, context: unknown) =>
  (argument: unknown): void =>
    core.runListener(pointer, context, argument);

export const keep = (value: unknown): unknown => value;

// There is one function for each number of arguments, because rest parameters and spreading are slow on Hermes.

export const list0 = (): unknown[] => [];
export const list1 = (first: unknown): unknown[] => [first];
export const list2 = (first: unknown, second: unknown): unknown[] => [first, second];

/**
 * On Hermes, an array literal of constants is a block copy, while the holes of `new Array(slots)` cost three times as
 * much to read or fill. It uses `null` because Metro rewrites `undefined` to something that is not a constant.
 */
export function blankRecord(slots: number): unknown[] {
  const _ = null;
  if (slots <= 8) return [_, _, _, _, _, _, _, _];
  if (slots <= 16) return [_, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _];
  return [_, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _];
}

export const call1 = (callable: Callable, first: unknown): unknown => callable(first);
export const call2 = (callable: Callable, first: unknown, second: unknown): unknown => callable(first, second);

export const callMethod0 = (target: Methods, name: 'method'): unknown => target[name]();
export const callMethod1 = (target: Methods, name: 'method', first: unknown): unknown => target[name](first);
export const callMethod2 = (target: Methods, name: 'method', first: unknown, second: unknown): unknown =>
  target[name](first, second);

export const get = (target: Bag | null | undefined, key: string): unknown => target?.[key];

export function put(target: Bag, key: string, value: unknown): void {
  target[key] = value;
}

/** Copies inherited members too, since a WebIDL dictionary includes them. */
export function assign(target: Bag, source: Bag): void {
  for (const key in source) target[key] = source[key];
}

export const global = (name: string): unknown => globals[name];

export function toText(value: unknown): string {
  // WebIDL rejects a symbol, but `String()` accepts one.
  if (typeof value === 'symbol') throw new TypeError('A symbol cannot be converted to a string');
  return String(value);
}

export const toNumber = (text: string): number => +text;

export const toUint16 = (value: number): number => +value & 0xffff;

export const numberOrNaN = (value: unknown): number => (typeof value === 'number' ? value : NaN);

export const same = (left: unknown, right: unknown): boolean => left === right;

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

export const isNativeCode = (value: unknown): boolean =>
  typeof value === 'function' && /\[native code\]/.test(String(value));

export const isSignal = (value: AbortSignal): boolean =>
  typeof value.aborted === 'boolean' && typeof value.addEventListener === 'function';

/** Unlike `instanceof`, this holds for a value from another realm. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export function isBytes(value: unknown): boolean {
  // `isView` comes first because it is false for a proxy, on which `instanceof` could throw.
  return ArrayBuffer.isView(value) && (value instanceof Uint8Array || tagOf(value) === 'Uint8Array');
}

/** Long enough for the largest dictionary. `blankRecord` cannot be used, because WebIDL tells `null` from absent. */
const ABSENT = new Array<unknown>(32).fill(undefined);

/** Hermes looks a property up faster by a string that came from `Object.keys` than by one that was computed. */
export const splitKeys = (names: string): string[] =>
  Object.keys(Object.fromEntries(names.split(' ').map((name) => [name, true])));

export function pick(dictionary: Bag | null | undefined, names: string[]): unknown[] {
  const values = ABSENT.slice(0, names.length + 1);
  let defined = 0;
  for (let index = 0; dictionary && index < names.length; index++) {
    const value = dictionary[names[index] as string];
    if (value !== undefined) {
      values[index] = value;
      defined |= 1 << index;
    }
  }
  values[names.length] = defined;
  return values;
}

export function putMembers(target: Bag, names: string[], values: unknown[], mask: number): void {
  for (let index = 0; mask >> index; index++) {
    const name = names[index] as string;
    if ((mask >> index) & 1 && (values[index] !== undefined || name in target)) target[name] = values[index];
  }
}

/** `Array.from(map.values())`, without the iterator, which is slow on Hermes. */
export function valuesOf(map: Map<unknown, unknown>): unknown[] {
  const values: unknown[] = [];
  map.forEach((value) => values.push(value));
  return values;
}

/** Looks up the lower-case `name` in an object or an array of pairs, and joins repeated values with commas. */
export function findIgnoringCase(headers: Bag | string[][], name: string): string | undefined {
  let found: string | undefined;
  if (Array.isArray(headers)) {
    for (let index = 0; index < headers.length; index++) {
      const pair = headers[index] as string[];
      const key = pair[0] as string;
      if (key.length === name.length && key.toLowerCase() === name) found = combined(found, pair[1]);
    }
  } else {
    for (const key in headers) {
      if (key.length === name.length && key.toLowerCase() === name) found = combined(found, headers[key]);
    }
  }
  return found;
}

const combined = (earlier: string | undefined, value: unknown): string =>
  earlier === undefined ? String(value) : earlier + ', ' + String(value);

export function fromCodes(codes: Uint8Array | Uint16Array): string {
  // In slices, since engines limit the number of arguments.
  let text = '';
  for (let start = 0; start < codes.length; start += 8192) {
    text += String.fromCharCode.apply(null, codes.subarray(start, start + 8192) as unknown as number[]);
  }
  return text;
}

export function toCodes(text: string): Uint8Array<ArrayBuffer> {
  const length = text.length;
  const codes = new Uint8Array(length);
  for (let index = 0; index < length; index++) codes[index] = text.charCodeAt(index);
  return codes;
}

export function mapCodes(text: string, table: Uint8Array): Uint8Array {
  const length = text.length;
  const codes = new Uint8Array(length);
  for (let index = 0; index < length; index++) codes[index] = table[text.charCodeAt(index)] as number;
  return codes;
}

/** For the short strings that wasm-bindgen's glue passes. A lone surrogate becomes U+FFFD, as in `TextEncoder`. */
export const toUtf8 = (text: string): Uint8Array =>
  toCodes(unescape(encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, '\ufffd'))));
export const fromUtf8 = (bytes: Uint8Array): string => decodeURIComponent(escape(fromCodes(bytes)));

export const join = (texts: string[], separator: string): string => texts.join(separator);

export function concatBytes(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  chunks.forEach((chunk) => {
    whole.set(chunk, offset);
    offset += chunk.length;
  });
  return whole;
}

export function viewBytes(source: ArrayBufferLike | ArrayBufferView): Uint8Array {
  // A detached buffer counts as empty, and cannot be viewed.
  if (source.byteLength === 0) return new Uint8Array(0);
  return ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
}

export function copyBytes(source: ArrayBufferLike | ArrayBufferView): Uint8Array {
  // `set` is a block copy on Hermes, where `slice` is a loop.
  const copy = new Uint8Array(source.byteLength);
  copy.set(viewBytes(source));
  return copy;
}

export const copyInto = (target: Uint8Array, source: Uint8Array): void => target.set(source);

export function deferred(): unknown[] {
  const record = blankRecord(3);
  record[0] = new Promise((resolve, reject) => {
    record[1] = resolve;
    record[2] = reject;
  });
  return record;
}

export function after(value: unknown, fulfilled: Callable, rejected: Callable): void {
  try {
    Promise.resolve(value).then(fulfilled, rejected);
  } catch (error) {
    // The app's promise has its own `then` or `constructor`, which threw.
    Promise.reject(error).catch(rejected);
  }
}

const doNothing = (): void => undefined;

export function ignore(value: unknown): void {
  after(value, doNothing, doNothing);
}

let abandoned: FinalizationRegistry<AbortController> | undefined;

/** Closes the connection of an abandoned response, if the engine has finalizers. Correctness does not depend on it. */
export function abortWhenCollected(target: object, controller: AbortController): void {
  if (typeof FinalizationRegistry === 'function')
    (abandoned ??= new FinalizationRegistry((held) => held.abort())).register(target, controller);
}

export function newError(name: string, message: string): Error {
  if (name !== 'AbortError') return new (globals[name] as ErrorConstructor)(message);
  // Older React Native has no DOMException.
  return typeof DOMException === 'function'
    ? new DOMException(message, name)
    : Object.assign(new Error(message), { name });
}

export function describe(error: unknown): string {
  try {
    return String((error as Partial<Error> | null)?.message ?? error);
  } catch {
    return 'unknown error';
  }
}

export function report(error: unknown): void {
  try {
    if (typeof reportError === 'function') reportError(error);
    else console.error(error);
  } catch {
    // A test runner may make these throw, and nothing may unwind through the core.
  }
}

export function baseUrl(): string | undefined {
  if (typeof document === 'object') return document.baseURI;
  return 'importScripts' in globals ? location.href : undefined;
}

export function randomHex(): string {
  const words = new Uint32Array(4).map(() => Math.random() * 2 ** 32);
  try {
    (globals.crypto as Partial<Crypto> | undefined)?.getRandomValues?.(words);
  } catch {
    // React Native's polyfills throw if their native module is not linked. The words from `Math.random` will do.
  }
  return Array.from(words, (word) => word.toString(16).padStart(8, '0')).join('');
}
