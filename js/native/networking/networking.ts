/**
 * `Networking` as the core uses it. Where a tool watches XMLHttpRequest, a request starts through a
 * real one, so that the tool sees it and can add headers. Its events still come from `Networking`.
 */

import { isBytes, isObject } from '../../base/primitives';
import { toBase64 } from '../base64';
import { isWrapped } from '../expo/fetch';
import { EventFastPath } from '../event-fast-path';
import { apple, type NativeNetworking, reactNative } from '../modules';
import { isWatched, watchedClass } from './xhr-patches';

type Listener = (event: unknown[]) => void;
type OnId = (id: number) => void;
type Request = [
  method: string,
  url: string,
  headers: Record<string, string>,
  body: unknown,
  responseType: 'text' | 'blob' | 'base64',
  incremental: boolean,
  onId: OnId,
  withCredentials: boolean,
];

export interface Networking {
  addListener(name: string, listener: Listener): void;
  /** No monitoring tool sees an internal request. */
  sendRequest(...request: [...Request, isInternal: boolean]): void;
  abortRequest(id: number): void;
  /** For a reply that comes as text, until `forget`. */
  follow(id: number): EventFastPath;
  forget(id: number): void;
}

/** Of React Native's own XMLHttpRequest. It subscribes to events as it sends. */
interface Internals {
  __didCreateRequest?: OnId;
  _subscriptions?: unknown[];
}

const fastPaths = new Map<number, EventFastPath>();
const listeners: Record<string, Listener> = {};
const watched = new Map<number, XMLHttpRequest>();
let lastMockId = 0;

const viaFastPath =
  (listener: Listener): Listener =>
  (event) => {
    const fastPath = fastPaths.get(event[0] as number);
    if (!fastPath?.take(event[1] as string, event[2] as number)) {
      fastPath?.detach();
      listener(event);
    }
    fastPath?.note(event[1] as string);
  };

const afterDetaching =
  (listener: Listener): Listener =>
  (event) => {
    fastPaths.get(event[0] as number)?.detach();
    listener(event);
  };

/** A mock has answered in place of the network, so its reply is played as events. */
function playMock(xhr: XMLHttpRequest, id: number): void {
  const emit = (name: string, ...values: unknown[]): void => listeners[name]?.([id, ...values]);
  if (xhr.status > 0) {
    const lines = (xhr.getAllResponseHeaders() ?? '').split('\r\n');
    const headers = Object.fromEntries(
      lines.map((line) => line.split(/: (.*)/, 2)).filter((pair) => pair.length === 2),
    );
    const body: unknown = xhr.response ?? '';
    const isText = typeof body === 'string' && xhr.responseType !== 'text';
    emit('didReceiveNetworkResponse', xhr.status, headers, xhr.responseURL);
    emit(
      'didReceiveNetworkData',
      isText ? new Blob([body]) : body instanceof ArrayBuffer ? new Uint8Array(body) : body,
    );
  }
  emit('didCompleteNetworkResponse', xhr.status > 0 ? null : 'a tool that watches XMLHttpRequest ended it');
}

/** Returns whether the request has reached the native side, as that of a mock does not. */
function sendWatched(
  ...[method, url, headers, body, responseType, incremental, onId, withCredentials]: Request
): boolean {
  const xhr = new (watchedClass())() as XMLHttpRequest & Internals;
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
      id = newMockId();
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
  return !!xhr._subscriptions?.length;
}

export const newMockId = (): number => --lastMockId;

/** Ends a request that the native side knows nothing of, as if that had refused it. */
export function failWithoutSending(onId: OnId, message: string): void {
  const id = newMockId();
  onId(id);
  reactNative().DeviceEventEmitter.emit('didCompleteNetworkResponse', [id, message]);
}

const SURELY_HANDLED = /^(https?:\/\/[\w.-]+(:\d+)?([/?#]|$)|file:\/\/\/|data:)/i;

/**
 * iOS never answers for a URL that no module handles. It gives out ids in order, so the id of a later request that
 * needs no network is proof that this one will have none.
 */
function expectId(native: NativeNetworking, url: string, onId: OnId, send: (onId: OnId) => boolean): void {
  let hasId = false;
  const isSent = send((id) => {
    hasId = true;
    onId(id);
  });
  const check = (): unknown => hasId || failWithoutSending(onId, `iOS has no handler for the URL ${url}`);
  if (isSent) native.sendRequest('GET', 'fetch', 'data:,', {}, null, 'base64', false, 0, check, false);
}

/** Older React Native rewrites the members of a `{ formData }` that it is given, and a clone has the same one. */
const copyOf = (body: unknown): unknown => (isObject(body) && 'formData' in body ? { ...body } : body);

export function networking(): Networking {
  // Loading this lazy global is what registers the native handler for blobs. The result is used so
  // that no minifier drops the read.
  if (typeof XMLHttpRequest !== 'function') console.warn('rill-fetch: React Native has not set up XMLHttpRequest');
  const native = reactNative().Networking;
  return {
    addListener(name, listener) {
      listeners[name] = name === 'didReceiveNetworkIncrementalData' ? viaFastPath(listener) : afterDetaching(listener);
      native.addListener(name, listeners[name]);
    },
    follow(id) {
      const fastPath = new EventFastPath();
      fastPaths.set(id, fastPath);
      return fastPath;
    },
    forget: (id) => void fastPaths.delete(id),
    sendRequest(method, url, headers, given, responseType, incremental, onId, withCredentials, isInternal) {
      const body = copyOf(given);
      const send = (giveId: OnId): boolean => {
        if (!isInternal && isWatched() && !isWrapped()) {
          return sendWatched(method, url, headers, body, responseType, incremental, giveId, withCredentials);
        }
        const data = isBytes(body) ? { base64: toBase64(body as Uint8Array) } : body;
        native.sendRequest(method, 'fetch', url, headers, data, responseType, incremental, 0, giveId, withCredentials);
        return true;
      };
      if (apple && !SURELY_HANDLED.test(url)) expectId(native, url, onId, send);
      else send(onId);
    },
    abortRequest(id) {
      const xhr = watched.get(id);
      xhr?.abort();
      // On iOS an app's first request has the id 0, which XMLHttpRequest takes for none.
      if (xhr ? id === 0 : id >= 0) native.abortRequest(id);
    },
  };
}
