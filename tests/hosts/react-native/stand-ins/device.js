// What both platforms' stand-ins share: blobs, files, cookies and the way to JavaScript.
import { concat } from '../../../support/harness.js';
import { fromText } from './bytes.js';

/** The state of the pretend device, which tests may look at and set. */
export const device = {
  blobs: new Map(),
  files: new Map(),
  cookies: new Map(),
  /** Every call of `sendRequest` and `abortRequest`. */
  sent: [],
  aborted: [],
  blobReads: [],
  storedBlobIds: async () => Array.from(device.blobs.keys()),
  /** Stores bytes as another native module would, and gives the blob's id. */
  storeBytes: async (bytes) => storeBlob(bytes).blobId,
  hasBlobHandler: false,
  /** Makes iOS's store of blobs lose every race that it can. */
  slowBlobStore: false,
  /** When set, takes the next requests in place of the network: `(id, request) => void`. */
  intercept: undefined,
  emitNow: (name, ...values) => globalThis.__rctDeviceEventEmitter.emit(name, values),
};

/** Gives a request to `device.intercept` if that is set, and else records it as sent. */
export function intercepted(id, request) {
  const { intercept } = device;
  if (intercept) intercept(id, request);
  else device.sent.push(request);
  return Boolean(intercept);
}

/** Far from the ids of the requests that are really sent. */
let lastInterceptedId = 1_000_000;

/** The same on iOS, which gives the id later. */
export function interceptedOnIos(query, giveId) {
  const { intercept } = device;
  if (!intercept) return intercepted(undefined, query);
  later(() => {
    giveId(++lastInterceptedId);
    intercept(lastInterceptedId, query);
  });
  return true;
}

/** The device's media are all JPEG, and it knows one extension. */
export function typeOfFile(uri) {
  if (/^(content|ph|ph-upload):/.test(uri)) return 'image/jpeg';
  return uri.endsWith('.png') ? 'image/png' : '';
}

export function clearCookies(done) {
  const hadAny = device.cookies.size > 0;
  device.cookies.clear();
  later(() => done(hadAny));
}

/** Native events reach JavaScript in order, each in a task of its own. */
const outbox = [];
export function later(action) {
  outbox.push(action);
  setTimeout(() => outbox.shift()(), 0);
}
export const emit = (name, ...values) => later(() => device.emitNow(name, ...values));

let blobs = 0;
export function storeBlob(bytes) {
  const blobId = `NATIVE-${blobs++}`;
  device.blobs.set(blobId, bytes);
  return { blobId, offset: 0, size: bytes.length };
}

/** An exception that nothing catches ends the app, and so the run. */
export function crash(message) {
  print(`RESULT ${JSON.stringify({ error: `the stand-in crashed in "${globalThis.__runningTest}": ${message}` })}`);
}

export function resolveBlob({ blobId, offset, size }) {
  const bytes = device.blobs.get(blobId);
  if (bytes && (offset < 0 || size < 0 || offset + size > bytes.length)) crash('a range outside a blob');
  return bytes?.subarray(offset, offset + size);
}

const ios = globalThis.__plan.platform === 'ios';
/** On iOS, as in React Native 0.81, a string that is an argument or a result ends at a NUL. */
export const toJs = (text) => (ios ? text.split('\0')[0] : text);
/** An argument also loses a leading BOM. */
export const toNative = (text) => (ios ? toJs(text).replace(/^\ufeff/, '') : text);

export const headerIn = (pairs, name) => pairs.find(([key]) => key.toLowerCase() === name)?.[1];
export const without = (pairs, names) => pairs.filter(([name]) => !names.includes(name.toLowerCase()));

export function joinHeaders(pairs) {
  const joined = {};
  for (const [name, value] of pairs) joined[name] = name in joined ? `${joined[name]}, ${value}` : value;
  return joined;
}

export function multipart(parts, boundary) {
  const headerBlock = (headers) => `--${boundary}\r\n${headers.map((pair) => `${pair.join(': ')}\r\n`).join('')}\r\n`;
  return concat([
    ...parts.flatMap(({ headers, body }) => [fromText(headerBlock(headers)), body, fromText('\r\n')]),
    fromText(`--${boundary}--\r\n`),
  ]);
}

export const cookieJar = () => Array.from(device.cookies.values()).join('; ');

/** Sends over `__wire`, and keeps the response's cookies if `withCredentials`. Returns the cancel. */
export function transmit(request, withCredentials, sink) {
  return globalThis.__wire(request, {
    ...sink,
    respond(status, pairs, url) {
      for (const [name, value] of withCredentials ? pairs : []) {
        if (name.toLowerCase() === 'set-cookie') device.cookies.set(value.split('=')[0], value.split(';')[0]);
      }
      sink.respond(status, pairs, url);
    },
  });
}
