/**
 * Keeps React Native's built-in `fetch` working with our classes, since a library may have saved a reference to it
 * before `install()` ran.
 *
 * That `fetch` recognizes headers and requests with `instanceof`, and reads a request's body from `_bodyInit`. So
 * `install()` makes our classes inherit from the built-in ones.
 */

import { platform } from '#platform';
import { Headers } from '../classes/headers';
import { Request } from '../classes/request';
import { bridge, core, hostFetch, type State } from '../core/core';

function bodyInit(this: globalThis.Request): unknown {
  const state = bridge.unwrapRequest(this);
  const body: unknown = state ? core().plainBody(state) : null;
  if (body !== undefined) return body;
  // Any other body is wrapped in a blob that is read when it is sent. Its size is unknown, and any value but 0 works.
  return platform.reactNative?.bytesBlob([{ size: 1, arrayBuffer: () => this.arrayBuffer() }], '');
}

function markUsed(this: globalThis.Request): void {
  const state = bridge.unwrapRequest(this) as State;
  if (core().plainBody(state) !== undefined) core().useBodyUp(state);
}

/** Must be called before the globals are replaced. */
export function subclassBuiltIns(): void {
  // If all three are still lazy, no library holds a reference to them, and there is no reason to load them.
  const isLazy = (name: string): unknown => Object.getOwnPropertyDescriptor(globalThis, name)?.get;
  if (['fetch', 'Headers', 'Request'].every(isLazy)) return;
  const builtIn = globalThis.Request?.prototype;
  if (!builtIn || !Object.prototype.hasOwnProperty.call(builtIn, '_initBody')) return;
  // `Reflect` returns false instead of throwing if the app has already made our class the global one.
  Reflect.setPrototypeOf(Headers.prototype, globalThis.Headers.prototype);
  // Expo's `fetch` takes our requests as they are.
  if (hostFetch()) return;
  Object.setPrototypeOf(Request.prototype, builtIn);
  Object.defineProperties(Request.prototype, {
    bodyUsed: { set: markUsed },
    _bodyInit: { get: bodyInit, configurable: true },
  });
}
