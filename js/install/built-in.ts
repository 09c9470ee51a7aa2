/**
 * React Native's built-in `fetch`, which a library may have kept from before the import. It knows headers and
 * requests by `instanceof` its own classes, and takes a request's body from a field. So ours become subclasses.
 */

import { platform } from '#platform';
import { Headers } from '../classes/headers';
import { Request } from '../classes/request';
import { bridge, core, hostFetch, type State } from '../core/core';

function bodyInit(this: globalThis.Request): unknown {
  const state = bridge.unwrapRequest(this);
  const body: unknown = state ? core().plainBody(state) : null;
  if (body !== undefined) return body;
  // Any other body is a blob that is read as it is sent. Its size is not known, and only must not be 0.
  return platform.reactNative?.bytesBlob([{ size: 1, arrayBuffer: () => this.arrayBuffer() }], '');
}

function markUsed(this: globalThis.Request): void {
  const state = bridge.unwrapRequest(this) as State;
  if (core().plainBody(state) !== undefined) core().useBodyUp(state);
}

/** Call it before the globals are replaced. */
export function subclassBuiltIns(): void {
  // While all three are lazy, nobody holds one, and reading them would load them for nothing.
  const isLazy = (name: string): unknown => Object.getOwnPropertyDescriptor(globalThis, name)?.get;
  if (['fetch', 'Headers', 'Request'].every(isLazy)) return;
  const builtIn = globalThis.Request?.prototype;
  if (!builtIn || !Object.prototype.hasOwnProperty.call(builtIn, '_initBody')) return;
  // This fails, and does not throw, where the app has made our class the global one by hand.
  Reflect.setPrototypeOf(Headers.prototype, globalThis.Headers.prototype);
  // Expo's `fetch` takes our requests as they are.
  if (hostFetch()) return;
  Object.setPrototypeOf(Request.prototype, builtIn);
  Object.defineProperties(Request.prototype, {
    bodyUsed: { set: markUsed },
    _bodyInit: { get: bodyInit, configurable: true },
  });
}
