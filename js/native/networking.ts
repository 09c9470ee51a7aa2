/**
 * `Networking` as the core uses it. Where a tool watches XMLHttpRequest, a request starts through a
 * real one, so that the tool sees it and can add headers. Its events still come from `Networking`.
 */

import { isBytes } from '../base/primitives';
import { toBase64 } from './base64';
import { isWrapped } from './expo';
import { Express } from './express';
import { reactNative } from './modules';
import { isWatched } from './watchers';

type Listener = (event: unknown[]) => void;
type Request = [
  method: string,
  url: string,
  headers: Record<string, string>,
  body: unknown,
  responseType: 'text' | 'blob' | 'base64',
  incremental: boolean,
  onId: (id: number) => void,
  withCredentials: boolean,
];

export interface Networking {
  addListener(name: string, listener: Listener): void;
  sendRequest(...request: Request): void;
  abortRequest(id: number): void;
  /** For a reply that comes as text, until `forget`. */
  follow(id: number): Express;
  forget(id: number): void;
}

const expresses = new Map<number, Express>();
const listeners: Record<string, Listener> = {};
const watched = new Map<number, XMLHttpRequest>();
let lastMockId = 0;

const byExpress = (listener: Listener): Listener => (event) => {
  const express = expresses.get(event[0] as number);
  if (!express?.take(event[1] as string, event[2] as number)) {
    express?.giveBack();
    listener(event);
  }
  express?.note(event[1] as string);
};

const afterExpress = (listener: Listener): Listener => (event) => {
  expresses.get(event[0] as number)?.giveBack();
  listener(event);
};

/** A mock has answered in place of the network, so its reply is played as events. */
function playMock(xhr: XMLHttpRequest, id: number): void {
  const emit = (name: string, ...values: unknown[]): void => listeners[name]?.([id, ...values]);
  if (xhr.status > 0) {
    const lines = (xhr.getAllResponseHeaders() ?? '').split('\r\n');
    const headers = Object.fromEntries(lines.map((line) => line.split(/: (.*)/, 2)).filter((pair) => pair.length === 2));
    const body: unknown = xhr.response ?? '';
    const isText = typeof body === 'string' && xhr.responseType !== 'text';
    emit('didReceiveNetworkResponse', xhr.status, headers, xhr.responseURL);
    emit('didReceiveNetworkData', isText ? new Blob([body]) : body instanceof ArrayBuffer ? new Uint8Array(body) : body);
  }
  emit('didCompleteNetworkResponse', xhr.status > 0 ? null : 'a tool that watches XMLHttpRequest ended it');
}

function sendWatched(...[method, url, headers, body, responseType, incremental, onId, withCredentials]: Request): void {
  const xhr = new XMLHttpRequest() as XMLHttpRequest & { __didCreateRequest?(id: number): void };
  const { __didCreateRequest: didCreate } = xhr;
  let id: number | undefined;
  xhr.__didCreateRequest = (given) => {
    didCreate?.call(xhr, given);
    id = given;
    watched.set(id, xhr);
    onId(id);
  };
  xhr.onloadend = () => {
    if (id === undefined) {
      id = --lastMockId;
      onId(id);
      playMock(xhr, id);
    }
    watched.delete(id);
  };
  // iOS sends no event for an abort, should it be the tool's.
  xhr.onabort = () => listeners.didCompleteNetworkResponse?.([id, 'a tool that watches XMLHttpRequest aborted it']);
  xhr.open(method, url, true);
  xhr.withCredentials = withCredentials;
  xhr.responseType = responseType === 'base64' ? 'arraybuffer' : responseType;
  // A listener is what asks for incremental updates.
  if (incremental) xhr.onprogress = () => undefined;
  for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
  xhr.send(body as XMLHttpRequestBodyInit);
}

export function networking(): Networking {
  // Loading this lazy global is what registers the native handler for blobs. The result is used so
  // that no minifier drops the read.
  if (typeof XMLHttpRequest !== 'function') console.warn('rill-fetch: React Native has not set up XMLHttpRequest');
  const native = reactNative().Networking;
  return {
    addListener(name, listener) {
      listeners[name] = name === 'didReceiveNetworkIncrementalData' ? byExpress(listener) : afterExpress(listener);
      native.addListener(name, listeners[name]);
    },
    follow(id) {
      const express = new Express();
      expresses.set(id, express);
      return express;
    },
    forget: (id) => void expresses.delete(id),
    sendRequest(method, url, headers, body, responseType, incremental, onId, withCredentials) {
      if (isWatched() && !isWrapped()) return sendWatched(method, url, headers, body, responseType, incremental, onId, withCredentials);
      const data = isBytes(body) ? { base64: toBase64(body as Uint8Array) } : body;
      native.sendRequest(method, 'fetch', url, headers, data, responseType, incremental, 0, onId, withCredentials);
    },
    abortRequest(id) {
      const xhr = watched.get(id);
      if (xhr) xhr.abort();
      else if (id > 0) native.abortRequest(id);
    },
  };
}
