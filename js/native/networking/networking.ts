/**
 * Wraps React Native's `Networking` module for `src/transport/react_native`.
 *
 * If a monitoring tool has patched XMLHttpRequest, each request is started through a real XMLHttpRequest, so that the
 * tool sees it and can add headers. Its events are still read from `Networking`.
 */

import { isBytes, isObject } from '../../base/primitives';
import { toBase64 } from '../base64';
import { isWrapped } from '../expo/fetch';
import { EventFastPath } from '../event-fast-path';
import { apple, type NativeNetworking, OS, reactNative } from '../modules';
import { warnOfQueuedRequests } from './connection-limit';
import { isWatched, watchedClass } from './xhr-patches';

declare const __DEV__: boolean | undefined;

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
  /** Makes the fast path for a response that arrives as text. It is used until `forget` is called. */
  follow(id: number): EventFastPath;
  forget(id: number): void;
}

/** Private members of React Native's XMLHttpRequest. It fills `_subscriptions` when it really sends a request. */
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

/** A mock of XMLHttpRequest answered the request, so emit the events that native code would have sent. */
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

/**
 * Sends through XMLHttpRequest. Returns whether the request reached native code, which it does not if a mock took it.
 */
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
  // If the tool aborts the request, iOS sends no event, so report it here.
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

/** Fails a request that never reached native code, with the event that a native failure would give. */
export function failWithoutSending(onId: OnId, message: string): void {
  const id = newMockId();
  onId(id);
  reactNative().DeviceEventEmitter.emit('didCompleteNetworkResponse', [id, message]);
}

const SURELY_HANDLED = /^(https?:\/\/[\w.-]+(:\d+)?([/?#]|$)|file:\/\/\/|data:)/i;

/**
 * Fails a request whose URL no iOS module handles, which would otherwise hang. iOS assigns ids in order, so this sends
 * a `data:` request after it. If that one gets its id first, the original will never get one.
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

/** Older React Native modifies the `{ formData }` that it is given, and clones of a request share that object. */
const copyOf = (body: unknown): unknown => (isObject(body) && 'formData' in body ? { ...body } : body);

export function networking(): Networking {
  // Loading this lazy global is what registers the native handler for blobs. The result is used so
  // that no minifier drops the read.
  if (typeof XMLHttpRequest !== 'function') console.warn('rill-fetch: React Native has not set up XMLHttpRequest');
  const native = reactNative().Networking;
  const wrapper: Networking = {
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
      // On iOS an app's first request has the id 0, which XMLHttpRequest mistakes for no id and does not abort.
      if (xhr ? id === 0 : id >= 0) native.abortRequest(id);
    },
  };
  if (typeof __DEV__ !== 'undefined' && __DEV__ && OS === 'android') warnOfQueuedRequests(wrapper, native);
  return wrapper;
}
