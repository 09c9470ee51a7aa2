/** Chooses the `Headers`, `Request` and `Response` classes that the downloader and `rill-fetch/resume` construct. */

import * as own from 'rill-fetch';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

type Classes = Pick<typeof own, 'Headers' | 'Request' | 'Response'>;

/** Prefers the host's classes if they stream: they need no WebAssembly, so any Content-Security-Policy allows them. */
export function classes(): Classes {
  const hostStreams = !NATIVE_BUILD && typeof Response === 'function' && 'body' in Response.prototype;
  return hostStreams ? (globalThis as unknown as Classes) : own;
}
