/** The host's own globals, as they were when this module loaded: before `install()` or any wrapper. */

import { isOwn } from './own';
import { isNativeCode } from './primitives';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

// Through `globalThis`, because a script's own `const { fetch } = ...` hides the bare names.
export function hostStreams(): boolean {
  const { fetch, Response } = globalThis;
  return (
    typeof fetch === 'function' && typeof Response === 'function' && 'body' in Response.prototype && !isOwn(Response)
  );
}

// On React Native these globals are lazy, and of no use to us.
const streams = !NATIVE_BUILD && hostStreams();
export const fetchAtLoad = streams && !isOwn(globalThis.fetch) ? globalThis.fetch : undefined;
const HostRequest = streams ? globalThis.Request : undefined;
export const isHostRequest = (value: unknown): boolean => !!HostRequest && value instanceof HostRequest;
export const HostResponse = streams ? globalThis.Response : undefined;

/**
 * On React Native, only a native one: the JavaScript polyfills are far slower than our own way. Hermes
 * writes the constructors in JavaScript, so it is the method that tells.
 */
function isUsable(Codec: unknown, method: string): boolean {
  if (typeof Codec !== 'function' || isOwn(Codec)) return false;
  return !NATIVE_BUILD || isNativeCode(Reflect.get(Codec.prototype as object, method));
}

export const hostEncoder = (): TextEncoder | undefined =>
  isUsable(globalThis.TextEncoder, 'encode') ? new TextEncoder() : undefined;

export const hostDecoder = (): TextDecoder | undefined =>
  isUsable(globalThis.TextDecoder, 'decode') ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;

/** Replaces a property by what `make` makes of its value, until the undo of `install()`. */
export type Replace = <T>(target: object, name: string, make: (value: T) => unknown) => void;
