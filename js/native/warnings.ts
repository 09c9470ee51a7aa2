/**
 * Warnings about requests that will not do what the app may expect. Called by the core and by `connection-limit.ts`.
 *
 * They are for development builds. Metro replaces `__DEV__` with `false` in a release build, and its minifier then
 * removes the messages. That works only where the test is written out in place, so do not move it into a function.
 */

declare const __DEV__: boolean | undefined;

export const isDevelopment = (): boolean => typeof __DEV__ !== 'undefined' && __DEV__;

/** In the order of `Warning` in `src/platform/native.rs`. */
const enum Warning {
  NotStreamed,
  IgnoredOption,
  EmptyText,
  LostBom,
  SuspectGap,
}

function messageOf(warning: Warning, subject: string): string {
  switch (warning) {
    case Warning.NotStreamed:
      return (
        `the response from ${subject} is a stream, but will arrive whole because its request did not ask for one. ` +
        'Pass reactNative: { textStreaming: true }, or give install() a textStreaming rule'
      );
    case Warning.IgnoredOption:
      return `the value of the ${subject} option is not valid, and is ignored`;
    case Warning.EmptyText:
      return (
        `the streamed response from ${subject} ended with no byte. If it was not empty, it was not UTF-8, and iOS ` +
        'dropped it. Pass reactNative: { textStreaming: false }'
      );
    case Warning.LostBom:
      return (
        `iOS dropped three bytes of the streamed response from ${subject}, which were taken for U+FEFF. ` +
        'Where every byte matters, pass reactNative: { textStreaming: false }'
      );
    case Warning.SuspectGap:
      return (
        `Android may have dropped a line of the streamed response from ${subject}, as it does with one that is not ` +
        'UTF-8. To find out, send a Content-Length, or pass reactNative: { textStreaming: false }'
      );
  }
}

let printed: Set<string> | undefined;

export function printOnce(message: string): void {
  printed ??= new Set();
  if (printed.has(message)) return;
  printed.add(message);
  console.warn(`rill-fetch: ${message}.`);
}

export function warnOnce(warning: Warning, subject: string): void {
  if (typeof __DEV__ !== 'undefined' && __DEV__) printOnce(messageOf(warning, subject));
}
