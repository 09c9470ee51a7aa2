/**
 * Captures the host's own globals as this module loads, before `install()` or any wrapper replaces them. Used by
 * `js/core` and `js/install`.
 */

import { isOwn } from './own';
import { isNativeCode } from './primitives';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

// These are read through `globalThis`, because a script's own `const { fetch } = ...` would shadow the bare names.
export function hostStreams(): boolean {
  const { fetch, Response } = globalThis;
  return (
    typeof fetch === 'function' && typeof Response === 'function' && 'body' in Response.prototype && !isOwn(Response)
  );
}

// React Native defines these globals lazily. We do not use them there, so avoid loading them.
const streams = !NATIVE_BUILD && hostStreams();
export const fetchAtLoad = streams && !isOwn(globalThis.fetch) ? globalThis.fetch : undefined;
const HostRequest = streams ? globalThis.Request : undefined;
export const isHostRequest = (value: unknown): boolean => !!HostRequest && value instanceof HostRequest;
export const HostResponse = streams ? globalThis.Response : undefined;

/**
 * On React Native only a native codec is used, because JavaScript polyfills are far slower than the core's fallback.
 * Hermes implements the constructors in JavaScript, so the check looks at the method.
 */
function isUsable(Codec: unknown, method: string): boolean {
  if (typeof Codec !== 'function' || isOwn(Codec)) return false;
  return !NATIVE_BUILD || isNativeCode(Reflect.get(Codec.prototype as object, method));
}

export const hostEncoder = (): TextEncoder | undefined =>
  isUsable(globalThis.TextEncoder, 'encode') ? new TextEncoder() : undefined;

export const hostDecoder = (): TextDecoder | undefined =>
  isUsable(globalThis.TextDecoder, 'decode') ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;

/** Replaces a property with `make(currentValue)` until `install()` is undone. */
export type Replace = <T>(target: object, name: string, make: (value: T) => unknown) => void;
