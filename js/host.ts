/** The host's own globals, as they were when this module loaded: before `install()` or any wrapper. */

import { platform } from '#platform';

const own = Symbol.for('rill-fetch');

/** Marks one of our exports, so that another copy of this package does not take it for the host's. */
export function markOwn<T extends object>(value: T): T {
  return Object.defineProperty(value, own, { value: true });
}

const isOwn = (value: unknown): boolean => typeof value === 'function' && own in value;

// Through `globalThis`, because a script's own `const { fetch } = ...` hides the bare names.
export function hostStreams(): boolean {
  const { fetch, Response } = globalThis;
  return typeof fetch === 'function' && typeof Response === 'function' && 'body' in Response.prototype && !isOwn(Response);
}

// On React Native these globals are lazy, and of no use to us.
const streams = !platform.reactNative && hostStreams();
export const hostFetch = streams && !isOwn(globalThis.fetch) ? globalThis.fetch : undefined;
const HostRequest = streams ? globalThis.Request : undefined;
export const isHostRequest = (value: unknown): boolean => !!HostRequest && value instanceof HostRequest;
export const HostResponse = streams ? globalThis.Response : undefined;

/** On React Native, only a native one: the JavaScript polyfills are far slower than our own way. */
function isUsable(Codec: unknown): boolean {
  return typeof Codec === 'function' && !isOwn(Codec) && (!platform.reactNative || /\[native code\]/.test(String(Codec)));
}

export const hostEncoder = (): TextEncoder | undefined => (isUsable(globalThis.TextEncoder) ? new TextEncoder() : undefined);

export const hostDecoder = (): TextDecoder | undefined =>
  isUsable(globalThis.TextDecoder) ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;
