// A stand-in for Android's Networking module, for Hermes, which cannot reach the real one. It passes the same suites.
import { concat } from '../../../support/harness.js';
import { fromBase64, fromLatin1, fromText, lossyText, strictText, toBase64 } from './bytes.js';
import {
  clearCookies,
  device,
  emit,
  headerIn,
  intercepted,
  joinHeaders,
  multipart,
  resolveBlob,
  storeBlob,
  typeOfFile,
  without,
} from './device.js';
import { charsetOf, enqueue } from './okhttp.js';

const calls = new Map();

/** Tries again with up to three bytes less, and gives '' for a chunk that still does not decode. */
function progressiveDecoder(charset) {
  let held = new Uint8Array(0);
  return (chunk) => {
    const bytes = concat([held, chunk]);
    for (let kept = 0; kept < 4 && kept <= bytes.length; kept++) {
      const text = strictText(bytes.subarray(0, bytes.length - kept), charset);
      held = bytes.subarray(bytes.length - kept);
      if (text !== null) return text;
    }
    held = new Uint8Array(0);
    return '';
  };
}

function fileAt(uri) {
  if (!device.files.has(uri)) throw new Error(`Could not retrieve file for uri ${uri}`);
  return device.files.get(uri);
}

function formPart({ headers, string, uri }) {
  if (string === undefined && uri === undefined) throw new Error('Unrecognized FormData part.');
  if (string === undefined && !headerIn(headers, 'content-type'))
    throw new Error('Binary FormData part needs a content-type header.');
  return { headers, body: string === undefined ? fileAt(uri) : fromText(string) };
}

/** A string goes out in the charset of its own type. */
function encode(text, type) {
  return charsetOf(type) === 'iso-8859-1' ? fromLatin1(text.replace(/[^\0-\xff]/g, '?')) : fromText(text);
}

/** The bytes, and the content type that goes out. */
function requestBody(method, data, type) {
  if (/^(get|head)$/i.test(method)) return [];
  if (data.blob && device.hasBlobHandler) return [resolveBlob(data.blob), type ?? 'application/octet-stream'];
  if (data.formData) {
    if (type && !type.startsWith('multipart/')) throw new Error(`multipart != ${type}`);
    return [multipart(data.formData.map(formPart), 'android'), `${type ?? 'multipart/form-data'}; boundary=android`];
  }
  if (!['string', 'base64', 'uri'].some((key) => key in data)) return [];
  if (!type) throw new Error('Payload is set but no content-type header specified');
  if ('string' in data) return [encode(data.string, type), type];
  return ['base64' in data ? fromBase64(data.base64) : fileAt(data.uri), type];
}

function receiver(id, body, responseType, incremental) {
  const chunks = [];
  let [decode, loaded, total] = [undefined, 0, -1];
  function complete(message) {
    calls.delete(id);
    emit('didCompleteNetworkResponse', id, message);
  }
  return {
    /** Each byte is counted twice, and no event marks the real end. */
    start() {
      const counts = body?.length ? [0.5, 1, 1.4, 1.8].map((share) => Math.floor(share * body.length)) : [];
      for (const sent of counts) emit('didSendNetworkData', id, sent, body.length);
    },
    respond(status, pairs, url) {
      decode = progressiveDecoder(charsetOf(headerIn(pairs.slice().reverse(), 'content-type')));
      total = Number(headerIn(pairs, 'content-length') ?? -1);
      emit('didReceiveNetworkResponse', id, status, joinHeaders(pairs), url);
    },
    data(bytes, sizeOnWire) {
      if (incremental && responseType === 'text') {
        for (let start = 0; start < bytes.length; start += 8192) {
          emit('didReceiveNetworkIncrementalData', id, decode(bytes.subarray(start, start + 8192)), -1, -1);
        }
        return;
      }
      chunks.push(bytes);
      loaded += sizeOnWire;
      if (incremental) emit('didReceiveNetworkDataProgress', id, loaded, total);
    },
    end() {
      const whole = concat(chunks);
      if (responseType === 'blob') emit('didReceiveNetworkData', id, device.hasBlobHandler ? storeBlob(whole) : '');
      else if (responseType === 'base64') emit('didReceiveNetworkData', id, toBase64(whole));
      else if (!incremental) emit('didReceiveNetworkData', id, lossyText(whole));
      complete(null);
    },
    error: complete,
  };
}

function readLocal(id, url, responseType) {
  if (responseType !== 'blob' || !device.hasBlobHandler) throw new Error("Expected URL scheme 'http' or 'https'");
  const blob = { ...storeBlob(fileAt(url)), type: typeOfFile(url), name: url.split('/').pop() };
  emit('didReceiveNetworkResponse', id, 200, {}, url);
  emit('didReceiveNetworkData', id, blob);
  emit('didCompleteNetworkResponse', id, null);
}

function send(method, url, id, given, data, responseType, incremental, withCredentials) {
  const [body, type] = requestBody(method, data, headerIn(given, 'content-type'));
  let headers = 'string' in data ? given : without(given, ['content-encoding']);
  if (type) headers = [...without(headers, ['content-type']), ['Content-Type', type]];
  calls.set(
    id,
    enqueue({ method, url, headers, body }, withCredentials, receiver(id, body, responseType, incremental)),
  );
}

export const Networking = {
  addListener() {},
  removeListeners() {},
  clearCookies,
  sendRequest(method, url, id, headers, data, responseType, incremental, _timeout, withCredentials) {
    if (intercepted(id, { url, data, responseType, incremental, withCredentials })) return;
    try {
      if (/^https?:/.test(url)) send(method, url, id, headers, data, responseType, incremental, withCredentials);
      else readLocal(id, url, responseType);
    } catch (error) {
      emit('didCompleteNetworkResponse', id, error.message);
    }
  },
  abortRequest(id) {
    device.aborted.push(id);
    calls.get(id)?.();
  },
};
