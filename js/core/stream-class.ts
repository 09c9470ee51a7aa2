import { platform } from '#platform';

/** `install()` listens here, since an app can replace `ReadableStream` with no sign. */
export const streamUse: { notice?: () => void } = {};

/** The host's `ReadableStream`, or the app's polyfill of it, or ours. */
export function streamClass(): typeof ReadableStream {
  streamUse.notice?.();
  const Class = globalThis.ReadableStream ?? platform.streams?.().ReadableStream;
  if (!Class) throw new TypeError("This host has no ReadableStream. Import 'rill-fetch/js', which brings one");
  return Class;
}
