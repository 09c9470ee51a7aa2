// No stand-in: this ExpoFetchModule hands each call to Expo's real Kotlin, in the process that engines.mjs has started.
import { listenToExpo } from '../../stand-ins/bridge.js';
import { fromBase64, toBase64 } from '../../stand-ins/bytes.js';
import { device } from '../../stand-ins/device.js';
import { SharedObject } from './objects.js';

const ids = new WeakMap();
/** A response shares them with its request. */
const properties = new WeakMap();
const objects = new Map();
const waiting = new Map();
let lastId = 0;

function toNative(value) {
  if (ids.has(value)) return { object: ids.get(value) };
  return ArrayBuffer.isView(value) ? { bytes: toBase64(value) } : value;
}

function fromNative(value) {
  if (value?.bytes !== undefined) return fromBase64(value.bytes);
  return value?.buffer !== undefined ? fromBase64(value.buffer).buffer : value;
}

/** Returns the id of the message. */
function send(name, args) {
  globalThis.__native.send(JSON.stringify({ expo: name, id: ++lastId, args: args.map(toNative) }));
  return lastId;
}

function construct(object, name, ...args) {
  ids.set(object, send(name, args));
  objects.set(ids.get(object), object);
}

const call = (name, ...args) =>
  new Promise((resolve, reject) => waiting.set(send(name, args), { resolve, reject, target: args[0] }));

function receive(message) {
  const value = fromNative(message.value);
  if (message.expo === 'event') return objects.get(message.id).emit(message.name, value);
  const { resolve, reject, target } = waiting.get(message.id);
  waiting.delete(message.id);
  if (message.properties) Object.assign(properties.get(target), message.properties);
  return message.expo === 'resolve' ? resolve(value) : reject(new Error(value));
}

class NativeResponse extends SharedObject {
  constructor() {
    super();
    construct(this, 'NativeResponse');
    properties.set(this, { _rawHeaders: [], status: -1, statusText: '', url: '', redirected: false, bodyUsed: false });
  }
}

for (const name of ['_rawHeaders', 'status', 'statusText', 'url', 'redirected', 'bodyUsed']) {
  Object.defineProperty(NativeResponse.prototype, name, {
    get() {
      return properties.get(this)[name];
    },
  });
}

for (const name of ['startStreaming', 'cancelStreaming', 'arrayBuffer', 'text']) {
  NativeResponse.prototype[name] = function (...args) {
    device.expoTraffic.push(name);
    return call(name, this, ...args);
  };
}

class NativeRequest extends SharedObject {
  constructor(response) {
    super();
    construct(this, 'NativeRequest', response);
    properties.set(this, properties.get(response));
  }

  start(url, init, body) {
    device.sentByExpo.push({ url, method: init.method, headers: init.headers, body });
    return call('start', this, url, init, body);
  }

  cancel() {
    return call('cancel', this);
  }
}

export function connectToKotlin() {
  listenToExpo(receive);
  return { NativeRequest, NativeResponse, unstable_createBlobData: (bytes) => call('unstable_createBlobData', bytes) };
}
