// A stand-in for Android's Networking module. It behaves as NetworkingModule.kt and BlobModule.kt read.
import { concat } from '../../support/harness.js';
import { fromBase64, fromText, strictText, toBase64 } from './bytes.js';
import { charsetOf, clearCookies, device, emit, headerIn, joinHeaders, multipart, resolveBlob, storeBlob, transmit } from './device.js';

const calls = new Map();

/** Tries again with up to three bytes less, and gives '' for a piece that still does not decode. */
function progressiveDecoder(charset) {
  let held = new Uint8Array(0);
  return (piece) => {
    const bytes = concat([held, piece]);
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
  if (string === undefined && !headerIn(headers, 'content-type')) throw new Error('Binary FormData part needs a content-type header.');
  return { headers, body: string === undefined ? fileAt(uri) : fromText(string) };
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
  return ['string' in data ? fromText(data.string) : 'base64' in data ? fromBase64(data.base64) : fileAt(data.uri), type];
}

function receiver(id, responseType, incremental) {
  const chunks = [];
  let [decode, loaded, total] = [undefined, 0, -1];
  return {
    head(status, pairs, url) {
      // OkHttp removes these two when it inflates a body.
      const visible = headerIn(pairs, 'content-encoding') ? pairs.filter(([name]) => !/^content-(encoding|length)$/i.test(name)) : pairs;
      [decode, total] = [progressiveDecoder(charsetOf(pairs)), Number(headerIn(visible, 'content-length') ?? -1)];
      emit('didReceiveNetworkResponse', id, status, joinHeaders(visible), url);
    },
    data(bytes) {
      if (incremental && responseType === 'text') {
        for (let start = 0; start < bytes.length; start += 8192) emit('didReceiveNetworkIncrementalData', id, decode(bytes.subarray(start, start + 8192)), -1, -1);
        return;
      }
      chunks.push(bytes);
      if (incremental) emit('didReceiveNetworkDataProgress', id, (loaded += bytes.length), total);
    },
    end() {
      const whole = concat(chunks);
      if (responseType === 'blob') emit('didReceiveNetworkData', id, device.hasBlobHandler ? storeBlob(whole) : '');
      else if (responseType === 'base64') emit('didReceiveNetworkData', id, toBase64(whole));
      calls.delete(id);
      emit('didCompleteNetworkResponse', id, null);
    },
    error: (message) => (calls.delete(id), emit('didCompleteNetworkResponse', id, message)),
  };
}

function send(method, url, id, headers, data, responseType, incremental, withCredentials) {
  if (!/^https?:/.test(url)) {
    if (responseType !== 'blob' || !device.hasBlobHandler) throw new Error("Expected URL scheme 'http' or 'https'");
    const blob = { ...storeBlob(fileAt(url)), type: 'image/png', name: url.split('/').pop() };
    emit('didReceiveNetworkResponse', id, 200, {}, url);
    emit('didReceiveNetworkData', id, blob);
    return emit('didCompleteNetworkResponse', id, null);
  }
  const [body, type] = requestBody(method, data, headerIn(headers, 'content-type'));
  const outgoing = type ? [...headers.filter(([name]) => !/^content-type$/i.test(name)), ['Content-Type', type]] : headers;
  if (body) for (const sent of [body.length >> 1, body.length]) emit('didSendNetworkData', id, sent, body.length);
  calls.set(id, transmit({ method, url, headers: outgoing, body }, withCredentials, receiver(id, responseType, incremental)));
}

export const Networking = {
  addListener() {},
  removeListeners() {},
  clearCookies,
  sendRequest(method, url, id, headers, data, responseType, incremental, _timeout, withCredentials) {
    const request = { url, data, responseType, withCredentials };
    if (device.intercept) return device.intercept(id, request);
    device.sent.push(request);
    try {
      send(method, url, id, headers, data, responseType, incremental, withCredentials);
    } catch (error) {
      emit('didCompleteNetworkResponse', id, error.message);
    }
  },
  abortRequest(id) {
    device.aborted.push(id);
    calls.get(id)?.();
    if (calls.delete(id)) emit('didCompleteNetworkResponse', id, 'Canceled');
  },
};
