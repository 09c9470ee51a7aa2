import type { Platform } from './types';

/** A host with WebAssembly nearly always has streams, so this build does not carry any. */
export const platform: Platform = {};
