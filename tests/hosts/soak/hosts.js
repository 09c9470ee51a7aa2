// In-process stand-ins for the three transports' hosts. Each gives `next()`: the wire of the latest
// request, on which a test can raise any event at any time.
import { Buffer } from 'node:buffer';
import { nativeBlobs } from './native-blobs.js';

const HEADERS = { 'content-type': 'text/event-stream' };

function reactNative() {
  const listeners = [];
  const { Blob, FileReaderModule, store, count } = nativeBlobs();
  let [latest, ids] = [undefined, 0];

  function wireOf(url, type, giveId) {
    const id = ++ids;
    const emit = (name, ...values) =>
      listeners.forEach((entry) => entry.name === name && entry.listener([id, ...values]));
    let [hasId, isComplete] = [false, false];
    function complete(error) {
      isComplete ||= hasId;
      emit('didCompleteNetworkResponse', error);
    }
    // Nobody could tell whose a blob is before the id or after the end, so such a one takes no memory.
    const blobOf = (text) => (hasId && !isComplete ? store(Buffer.from(text)) : { blobId: 'none', offset: 0, size: 0 });
    return {
      start() {
        hasId = true;
        giveId(id);
      },
      sent: () => emit('didSendNetworkData', 1, 2),
      respond: () => emit('didReceiveNetworkResponse', 200, HEADERS, url),
      data(text) {
        if (type === 'text') emit('didReceiveNetworkIncrementalData', text, 0, -1);
        else emit('didReceiveNetworkData', blobOf(text));
      },
      end: () => complete(null),
      fail: () => complete('lost'),
    };
  }

  const Networking = {
    addListener: (name, listener) => listeners.push({ name, listener }),
    abortRequest() {},
    sendRequest(_method, _name, url, _headers, _body, type, _incremental, _timeout, giveId) {
      latest = wireOf(url, type, giveId);
    },
  };
  const TurboModuleRegistry = { get: (name) => ({ Networking, FileReaderModule })[name] };
  return {
    modules: { 'react-native': { Platform: { OS: 'ios' }, Networking, TurboModuleRegistry } },
    globals: { XMLHttpRequest: class {}, Blob },
    next: () => latest,
    listeners: () => listeners.length,
    blobs: count,
  };
}

function xhr() {
  let latest;
  class XMLHttpRequest {
    upload = {};
    responseText = '';
    status = 200;
    open() {}
    abort() {}
    overrideMimeType() {}
    setRequestHeader() {}
    getAllResponseHeaders = () => 'content-type: text/event-stream\r\n';
    send() {
      const count = () => ({ loaded: this.responseText.length });
      latest = {
        start() {},
        sent: () => this.upload.onprogress?.({ loaded: 1 }),
        respond: () => {
          this.readyState = 2;
          return this.onreadystatechange?.();
        },
        data: (text) => {
          this.readyState = 3;
          this.responseText += text;
          this.onreadystatechange?.();
          return this.onprogress?.(count());
        },
        end: () => this.onload?.(count()),
        fail: () => this.onerror?.(),
      };
    }
  }
  return { globals: { XMLHttpRequest }, next: () => latest, listeners: () => 0 };
}

function host() {
  let latest;
  const fetch = () =>
    new Promise((resolve, reject) => {
      let controller;
      const body = new ReadableStream({
        start: (given) => void (controller = given),
        cancel: () => void (controller = undefined),
      });
      const finish = (action) => {
        if (controller) action(controller);
        controller = undefined;
      };
      latest = {
        start() {},
        sent() {},
        respond: () => resolve({ status: 200, headers: HEADERS, body }),
        data: (text) => controller?.enqueue(new TextEncoder().encode(text)),
        end: () => finish((each) => each.close()),
        fail: () => {
          reject(new TypeError('lost'));
          return finish((each) => each.error(new TypeError('lost')));
        },
      };
    });
  return { globals: { fetch }, next: () => latest, listeners: () => 0 };
}

export const hosts = { 'react-native': reactNative, xhr, host };
