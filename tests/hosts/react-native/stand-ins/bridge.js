// No stand-in: this hands each call to React Native's real modules, in the process that engines.mjs has started.
import { toBase64 } from './bytes.js';
import { device, intercepted, interceptedOnIos, typeOfFile } from './device.js';

const waiting = new Map();
let calls = 0;

const send = (module, method, args, id) => globalThis.__native.send(JSON.stringify({ module, method, args, id }));

function call(module, method, args, resolve, reject) {
  waiting.set(++calls, { resolve, reject });
  send(module, method, args, calls);
}

const ask = (module, method, ...args) => new Promise((resolve, reject) => call(module, method, args, resolve, reject));

let toExpo;
export const listenToExpo = (listener) => (toExpo = listener);

function receive(line) {
  const message = JSON.parse(line);
  const { event, payload, id, value, error } = message;
  if (message.expo) {
    toExpo(message);
    return;
  }
  if (event) {
    const [, data] = payload;
    if (data?.blobId) device.blobs.set(data.blobId, undefined);
    device.emitNow(event, ...payload);
    return;
  }
  const { resolve, reject } = waiting.get(id);
  waiting.delete(id);
  if (error === undefined) resolve(value);
  else reject(new Error(error));
}

function sendOnAndroid(...args) {
  const [, url, id, , data, responseType, , , withCredentials] = args;
  if (!intercepted(id, { url, data, responseType, withCredentials })) send('Networking', 'sendRequest', args);
}

function sendOnIos(query, giveId) {
  if (!interceptedOnIos(query, giveId)) call('Networking', 'sendRequest', [query], giveId);
}

const ios = globalThis.__plan.platform === 'ios';

const Networking = {
  addListener() {},
  removeListeners() {},
  sendRequest: ios ? sendOnIos : sendOnAndroid,
  abortRequest(id) {
    device.aborted.push(id);
    send('Networking', 'abortRequest', [id]);
  },
  clearCookies: (done) => void ask('Networking', 'clearCookies').then(done),
};

const BlobModule = {
  getConstants: () => ({ BLOB_URI_SCHEME: ios ? 'blob' : 'content', BLOB_URI_HOST: ios ? null : 'test.app.blobs' }),
  addNetworkingHandler() {
    device.hasBlobHandler = true;
    send('BlobModule', 'addNetworkingHandler', []);
  },
  createFromParts(parts, id) {
    device.blobs.set(id, undefined);
    send('BlobModule', 'createFromParts', [parts, id]);
  },
  release(id) {
    device.blobs.delete(id);
    send('BlobModule', 'release', [id]);
  },
};

const reading =
  (method) =>
  (blob, ...rest) => {
    device.blobReads.push(blob.size);
    return ask('FileReaderModule', method, blob, ...rest);
  };

class ForwardedFiles extends Map {
  set(uri, bytes) {
    send('Device', 'putFile', [uri, toBase64(bytes), typeOfFile(uri)]);
    return super.set(uri, bytes);
  }
}

/** The modules, by name. Of a blob, `device.blobs` then has only the id: the bytes are in the other process. */
export function connectToRealCode() {
  globalThis.__native.listen(receive);
  device.files = new ForwardedFiles();
  device.storedBlobIds = () => ask('Device', 'blobIds');
  device.storeBytes = async (bytes) => {
    const id = await ask('Device', 'storeBytes', toBase64(bytes));
    device.blobs.set(id, undefined);
    return id;
  };
  const FileReaderModule = { readAsText: reading('readAsText'), readAsDataURL: reading('readAsDataURL') };
  return { Networking, BlobModule, FileReaderModule };
}
