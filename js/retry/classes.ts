/** Which `Headers`, `Request` and `Response` to make. */

import * as own from 'rill-fetch';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

type Classes = Pick<typeof own, 'Headers' | 'Request' | 'Response'>;

/** The host's where they stream, which need no WebAssembly and so suit every Content-Security-Policy. */
export function classes(): Classes {
  const hostStreams = !NATIVE_BUILD && typeof Response === 'function' && 'body' in Response.prototype;
  return hostStreams ? (globalThis as unknown as Classes) : own;
}
