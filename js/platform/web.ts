/** The `#platform` of the WebAssembly build. */

import type { Platform } from './types';

/** A host with WebAssembly nearly always has streams, so this build includes no polyfill. */
export const platform: Platform = {};
