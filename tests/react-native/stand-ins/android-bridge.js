// No stand-in: this hands each call to React Native's real Android modules, on the JVM that engines.mjs has started.
import { toBase64 } from './bytes.js';
import { device, intercepted, typeOfFile } from './device.js';

const waiting = new Map();
let calls = 0;

const send = (module, method, args, id) => globalThis.__jvm.send(JSON.stringify({ module, method, args, id }));

function ask(module, method, ...args) {
  return new Promise((resolve, reject) => {
    waiting.set(++calls, { resolve, reject });
    send(module, method, args, calls);
  });
}

function receive(line) {
  const { event, payload, id, value, error } = JSON.parse(line);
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

const Networking = {
  addListener() {},
  removeListeners() {},
  sendRequest(...args) {
    const [, url, id, , data, responseType, , , withCredentials] = args;
    if (intercepted(id, { url, data, responseType, withCredentials })) return;
    send('Networking', 'sendRequest', args);
  },
  abortRequest(id) {
    device.aborted.push(id);
    send('Networking', 'abortRequest', [id]);
  },
  clearCookies: (done) => void ask('Networking', 'clearCookies').then(done),
};

const BlobModule = {
  getConstants: () => ({ BLOB_URI_SCHEME: 'content', BLOB_URI_HOST: 'test.app.blobs' }),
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

const reading = (method) => (blob, ...rest) => {
  device.blobReads.push(blob.size);
  return ask('FileReaderModule', method, blob, ...rest);
};

class ForwardedFiles extends Map {
  set(uri, bytes) {
    send('Device', 'putFile', [uri, toBase64(bytes), typeOfFile(uri)]);
    return super.set(uri, bytes);
  }
}

/** The modules, by name. Of a blob, `device.blobs` then has only the id: the bytes are on the JVM. */
export function connectToJvm() {
  globalThis.__jvm.listen(receive);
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
