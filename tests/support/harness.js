// A test runner small enough for any host: browsers, workers, Hermes and Node.

const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1);

/** Also true of an object from another realm, such as the bare context in which a React Native bundle runs. */
function isPlainObject(value) {
  if (tagOf(value) !== 'Object') return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function bytesOf(value) {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return tagOf(value) === 'ArrayBuffer' ? new Uint8Array(value) : undefined;
}

/** What `show` writes in place of a value that JSON would lose or confuse with another. */
function printable(_, value) {
  const bytes = bytesOf(value);
  if (bytes) return `<${tagOf(value)} ${bytes.length > 64 ? `of ${bytes.length} bytes` : hex(bytes)}>`;
  if (value instanceof Error) return `<${value.name}: ${value.message}>`;
  const isJson = typeof value === 'number' ? isFinite(value) : ['string', 'boolean', 'object'].includes(typeof value);
  return isJson ? value : `<${String(value)}>`;
}

export const show = (value) => JSON.stringify(value, printable);

export const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
export const unhex = (text) => Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
export const pattern = (size) => new Uint8Array(size).map((_, index) => index % 251);

export function ok(condition, message = 'expected a truthy value') {
  if (!condition) throw new Error(message);
}

function isSame(actual, expected) {
  if (actual === expected || Object.is(actual, expected)) return true;
  if (tagOf(actual) !== tagOf(expected)) return false;
  const [actualBytes, expectedBytes] = [bytesOf(actual), bytesOf(expected)];
  if (expectedBytes) {
    return actualBytes.length === expectedBytes.length && expectedBytes.every((byte, at) => byte === actualBytes[at]);
  }
  if (Array.isArray(expected)) {
    return actual.length === expected.length && Array.from(expected).every((item, at) => isSame(actual[at], item));
  }
  return isPlainObject(actual) && isPlainObject(expected) && isSame(Object.entries(actual), Object.entries(expected));
}

/**
 * Compares primitives, bytes, arrays and plain objects by value, with an object's keys in order. Anything else, such
 * as an Error or a Blob, is equal only to itself.
 */
export function equal(actual, expected, label = '') {
  if (isSame(actual, expected)) return;
  throw new Error(`${label} expected ${show(expected).slice(0, 400)}, got ${show(actual).slice(0, 400)}`);
}

function check(error, name, message) {
  ok(
    error?.name === name && (!message || message.test(error.message)),
    `expected a ${name} ${message ?? ''}, got ${error?.name}: ${error?.message}`,
  );
  return error;
}

export function throws(action, name = 'TypeError', message = undefined) {
  try {
    action();
  } catch (error) {
    return check(error, name, message);
  }
  throw new Error(`expected a ${name} from ${action}`);
}

export const reasonOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`expected a rejection, got ${show(value)}`)),
    (reason) => reason,
  );

export const rejects = async (promise, name = 'TypeError', message = undefined) =>
  check(await reasonOf(promise), name, message);

export function concat(chunks) {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}

export async function drain(source) {
  const reader = source.getReader ? source.getReader() : source;
  const chunks = [];
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    ok(step.value instanceof Uint8Array && step.value.length > 0, 'a chunk must be a Uint8Array with something in it');
    chunks.push(step.value);
  }
  return concat(chunks);
}

export const streamOf = (...chunks) =>
  new ReadableStream({
    pull: (controller) => (chunks.length > 0 ? controller.enqueue(chunks.shift()) : controller.close()),
  });

/** Seeded random numbers. */
export function random(seed) {
  let state = Math.imul(seed, 2654435761) >>> 0 || 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  const pick = (items) => items[below(items.length)];
  const times = (most, make) => Array.from({ length: below(most + 1) }, make);
  const cut = (whole, most = 6) => {
    const chunks = [];
    for (let start = 0; start < whole.length; start += chunks[chunks.length - 1].length)
      chunks.push(whole.slice(start, start + 1 + below(most)));
    return chunks;
  };
  return { below, pick, times, cut };
}

/** Only ends a test that hangs, so it is ten times what the slowest one takes. */
const TEST_TIMEOUT = 120_000;

/** Runs suites, each a function of `(test, context)`, and gives a `{ name, error }` for each test. */
export async function runSuites(suites, context) {
  const tests = [];
  for (const suite of suites) suite((name, body) => tests.push({ name, body }), context);
  const results = [];
  for (const { name, body } of tests) {
    // For the message of a native crash.
    globalThis.__runningTest = name;
    let timer;
    const late = new Promise(
      (_, reject) =>
        (timer = setTimeout(() => reject(new Error('it never finished')), context.testTimeout ?? TEST_TIMEOUT)),
    );
    const error = await Promise.race([Promise.resolve().then(body), late]).then(
      () => undefined,
      (thrown) => `${thrown?.name}: ${thrown?.message}\n${String(thrown?.stack).slice(0, 500)}`,
    );
    clearTimeout(timer);
    results.push({ name: context.label ? `${context.label}: ${name}` : name, error });
  }
  return results;
}
