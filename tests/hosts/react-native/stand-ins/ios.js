// A stand-in for iOS's Networking module, for Hermes. It behaves as the real code does under the same tests.
import { concat } from '../../../support/harness.js';
import { charsetNamed, fromBase64, fromLatin1, fromText, strictText, toBase64 } from './bytes.js';
import {
  clearCookies,
  cookieJar,
  crash,
  device,
  emit,
  headerIn,
  interceptedOnIos,
  joinHeaders,
  later,
  multipart,
  resolveBlob,
  storeBlob,
  toNative,
  transmit,
  typeOfFile,
  without,
} from './device.js';

const tasks = new Map();
let ids = 0;

/**
 * Carries over as many bytes as its text is short of them, and gives nothing at all where too much does not decode.
 * The text has no leading BOM, so after one the last three bytes are carried over as well.
 */
function carryingDecoder(charset) {
  let carry = new Uint8Array(0);
  return (chunk, received) => {
    const carriedIn = carry.length;
    carry = concat([carry, chunk]);
    for (let kept = 0; kept < 6 && kept <= carry.length; kept++) {
      const text = strictText(carry.subarray(0, carry.length - kept), charset)?.replace(/^\ufeff/, '');
      if (text === undefined) continue;
      carry = carry.subarray(charset === 'utf-8' ? fromText(text).length : text.length);
      return [text, received + carriedIn - carry.length];
    }
    return null;
  };
}

/** `{ body, type }`. It throws for a file that cannot be read. */
function requestBody(data) {
  if (data.blob && device.hasBlobHandler) {
    const body = resolveBlob(data.blob);
    if (!body) crash('a blob that is not in the store');
    return { body, type: data.blob.type || 'application/octet-stream' };
  }
  if (data.string !== undefined) return { body: fromText(toNative(data.string)) };
  if (data.base64 !== undefined) return { body: fromBase64(data.base64) };
  if (data.uri !== undefined) return { body: device.files.get(data.uri).slice(), type: typeOfFile(data.uri) };
  if (!data.formData?.length) return {};
  const parts = data.formData.map((part) => {
    if (part.uri?.length < 3) crash('a uri that is too short');
    const { body, type } = requestBody(part);
    return { headers: Object.entries({ ...part.headers, ...(type && { 'content-type': type }) }), body };
  });
  return { body: multipart(parts, 'ios'), type: 'multipart/form-data; boundary=ios' };
}

function receiver(id, { responseType, incrementalUpdates, url }) {
  const chunks = [];
  const streams = incrementalUpdates && responseType === 'text';
  let [decode, loaded, total, type] = [undefined, 0, -1, null];
  // What has come is sent even after a failure.
  const complete = (error) => {
    const whole = concat(chunks);
    if (responseType === 'blob' && device.hasBlobHandler)
      emit('didReceiveNetworkData', id, { ...storeBlob(whole), type, name: url.split('/').pop() });
    else if (responseType === 'base64' && whole.length > 0) emit('didReceiveNetworkData', id, toBase64(whole));
    else if (responseType === 'text' && !streams && whole.length > 0)
      emit('didReceiveNetworkData', id, strictText(whole));
    tasks.delete(id);
    emit('didCompleteNetworkResponse', id, error, false);
  };
  return {
    respond(status, pairs, finalUrl) {
      const contentType = headerIn(pairs, 'content-type');
      decode = carryingDecoder(charsetNamed(/charset="?([\w-]+)/i.exec(contentType)?.[1]));
      total = Number(headerIn(pairs, 'content-length') ?? -1);
      type = contentType?.split(';')[0] ?? null;
      emit('didReceiveNetworkResponse', id, status, joinHeaders(pairs), finalUrl);
    },
    data(bytes) {
      chunks.push(bytes);
      loaded += bytes.length;
      const decoded = streams && decode(bytes, loaded);
      if (decoded) emit('didReceiveNetworkIncrementalData', id, ...decoded, total);
      else if (incrementalUpdates && !streams) emit('didReceiveNetworkDataProgress', id, loaded, total);
    },
    end: () => complete(null),
    error: (message) => complete(message ?? 'The network connection was lost.'),
  };
}

/** A file, a photo, a whole blob or a data: URL. A data: URL's type ends at its first semicolon, if it has one. */
function readLocal(url, sink) {
  const [, label, data] = /^data:([^,]*),(.*)/i.exec(url) ?? [];
  let [bytes, type] = [
    url.startsWith('blob:') ? device.blobs.get(url.slice(5)) : device.files.get(url),
    typeOfFile(url),
  ];
  if (data !== undefined) {
    if (!label.endsWith(';base64')) bytes = fromLatin1(unescape(unescape(encodeURIComponent(data))));
    else if (/^([\w+/=]{4})*$/.test(data)) bytes = fromBase64(data);
    type = /^data:([^;]*);/i.exec(url)?.[1];
  }
  if (!bytes) return sink.error('The file could not be opened');
  sink.respond(200, type ? [['Content-Type', type]] : [], url);
  sink.data(bytes);
  return sink.end();
}

function send(query, giveId) {
  let payload;
  try {
    payload = requestBody(query.data);
  } catch {
    // The real module logs this and never calls back.
    return;
  }
  const url = toNative(query.url).replace(/^\//, 'file:///');
  // Nor does it for a URL that no module handles.
  if (/^(?!(https?|file|data|blob|ph|ph-upload):)[a-z]+:/i.test(url)) return;
  const [id, { method }, { body, type }] = [ids++, query, payload];
  const sink = receiver(id, query);
  later(() => giveId(id));
  if (!/^https?:/i.test(url)) return readLocal(url, sink);
  let headers = Object.entries(query.headers);
  if (type && (type.startsWith('multipart') || !headerIn(headers, 'content-type'))) {
    headers = [...without(headers, ['content-type']), ['Content-Type', type]];
  }
  if (query.withCredentials && cookieJar()) {
    // The app's own value is added to the jar's.
    const cookies = [cookieJar(), headerIn(headers, 'cookie')].filter(Boolean).join(',');
    headers = [...without(headers, ['cookie']), ['Cookie', cookies]];
  }
  if (body?.length)
    for (const sent of [body.length >> 1, body.length]) emit('didSendNetworkData', id, sent, body.length);
  tasks.set(id, transmit({ method: method.toUpperCase(), url, headers, body }, query.withCredentials, sink));
}

export const Networking = {
  addListener() {},
  removeListeners() {},
  clearCookies,
  sendRequest(query, giveId) {
    if (!interceptedOnIos(query, giveId)) later(() => send(query, giveId));
  },
  abortRequest(id) {
    device.aborted.push(id);
    tasks.get(id)?.();
    tasks.delete(id);
  },
};
