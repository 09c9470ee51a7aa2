// What both platforms' stand-ins share: blobs, files, cookies and the way to JavaScript.
import { concat } from '../../support/harness.js';
import { fromText, lossyText, strictText, toBase64 } from './bytes.js';

/** The state of the pretend device, which tests may look at and set. */
export const device = {
  blobs: new Map(),
  files: new Map(),
  cookies: new Map(),
  /** Every call of `sendRequest` and `abortRequest`. */
  sent: [],
  aborted: [],
  /** The ids of the requests that the native side has not finished with. */
  running: new Set(),
  blobReads: [],
  storedBlobIds: async () => Array.from(device.blobs.keys()),
  /** Stores bytes as another native module would, and gives the blob's id. */
  storeBytes: async (bytes) => storeBlob(bytes).blobId,
  hasBlobHandler: false,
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

/** The device's media are all JPEG, and it knows one extension. */
export function typeOfFile(uri) {
  if (uri.startsWith('content:')) return 'image/jpeg';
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
  const blobId = `native-${blobs++}`;
  device.blobs.set(blobId, bytes);
  return { blobId, offset: 0, size: bytes.length };
}
export const resolveBlob = ({ blobId, offset, size }) => device.blobs.get(blobId)?.subarray(offset, offset + size);

export const headerIn = (pairs, name) => pairs.find(([key]) => key.toLowerCase() === name)?.[1];
export const charsetOf = (pairs) => /charset=([\w-]+)/i.exec(headerIn(pairs, 'content-type') ?? '')?.[1].toLowerCase();

export function joinHeaders(pairs) {
  const joined = {};
  for (const [name, value] of pairs) joined[name] = name in joined ? `${joined[name]}, ${value}` : value;
  return joined;
}

export function multipart(parts, boundary) {
  const head = (headers) => `--${boundary}\r\n${headers.map((pair) => `${pair.join(': ')}\r\n`).join('')}\r\n`;
  return concat([...parts.flatMap(({ headers, body }) => [fromText(head(headers)), body, fromText('\r\n')]), fromText(`--${boundary}--\r\n`)]);
}

/** Sends over `__wire`, with the cookie jar if `withCredentials`. Returns the cancel. */
export function transmit(request, withCredentials, sink) {
  const jar = Array.from(device.cookies.values()).join('; ');
  const headers = withCredentials && jar && !headerIn(request.headers, 'cookie') ? [...request.headers, ['Cookie', jar]] : request.headers;
  return globalThis.__wire({ ...request, headers }, {
    ...sink,
    head(status, pairs, url) {
      for (const [name, value] of withCredentials ? pairs : []) {
        if (name.toLowerCase() === 'set-cookie') device.cookies.set(value.split('=')[0], value.split(';')[0]);
      }
      sink.head(status, pairs, url);
    },
  });
}

export const BlobModule = {
  getConstants: () => ({ BLOB_URI_SCHEME: 'blob', BLOB_URI_HOST: null }),
  addNetworkingHandler: () => (device.hasBlobHandler = true),
  createFromParts: (parts, id) => device.blobs.set(id, concat(parts.map(({ type, data }) => (type === 'blob' ? resolveBlob(data) : fromText(data))))),
  release: (id) => device.blobs.delete(id),
};

export function fileReaderModule(platform) {
  const read = (convert) => (blob) =>
    new Promise((resolve, reject) => {
      device.blobReads.push(blob.size);
      later(() => (resolveBlob(blob) ? resolve(convert(resolveBlob(blob), blob)) : reject(new Error('The specified blob is invalid'))));
    });
  return {
    readAsText: read((bytes) => (platform === 'ios' ? strictText(bytes) : lossyText(bytes))),
    readAsDataURL: read((bytes, { type }) => `data:${type || 'application/octet-stream'};base64,${toBase64(bytes)}`),
  };
}
