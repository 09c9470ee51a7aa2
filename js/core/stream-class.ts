/** Finds the `ReadableStream` class that bodies are made with. Called by `core.ts`. */

import { platform } from '#platform';

/**
 * A hook for `install()`, called before each stream is made, because an app can replace `ReadableStream` at any time.
 */
export const streamUse: { notice?: () => void } = {};

/** The host's `ReadableStream`, or the app's polyfill of it, or ours. */
export function streamClass(): typeof ReadableStream {
  streamUse.notice?.();
  const Class = globalThis.ReadableStream ?? platform.streams?.().ReadableStream;
  if (!Class) throw new TypeError("This host has no ReadableStream. Import 'rill-fetch/js', which brings one");
  return Class;
}
