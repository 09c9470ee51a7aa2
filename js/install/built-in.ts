/**
 * React Native's built-in `fetch`, which a library may have kept from before the import. It knows headers and
 * requests by `instanceof` its own classes, and takes a request's body from a field. So ours become subclasses.
 */

import { platform } from '#platform';
import { Headers } from '../classes/headers';
import { Request } from '../classes/request';
import { bridge, core, hostFetch, type State } from '../core/core';

/** Where there is no other form, the body is its stream, which `expo/fetch` can take from the same field. */
function plainBody(request: globalThis.Request): unknown {
  const state = bridge.unwrapRequest(request);
  const body: unknown = state && core().plainBody(state);
  if (Array.isArray(body)) return platform.reactNative?.bytesBlob(body, '');
  return state && (body ?? request.body);
}

function takeBody(this: globalThis.Request): void {
  const state = bridge.unwrapRequest(this) as State;
  if (core().plainBody(state) === undefined) {
    throw new TypeError("React Native's built-in fetch cannot send a stream. Use the global fetch");
  }
  core().useBodyUp(state);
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
    bodyUsed: { set: takeBody },
    _bodyInit: {
      get(this: globalThis.Request): unknown {
        return plainBody(this);
      },
      configurable: true,
    },
  });
}
