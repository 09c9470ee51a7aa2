/** What a development build says where a request will not do what the app may expect. */

declare const __DEV__: boolean | undefined;

export const isDevelopment = (): boolean => typeof __DEV__ !== 'undefined' && __DEV__;

/** In the order of `Warning` in `src/platform/native.rs`. */
const WARNINGS = [
  (path: string) =>
    `the reply from ${path} is a stream, but will arrive whole because its request did not show that. ` +
    'Pass reactNative: { textStreaming: true }, or give install() a textStreaming rule',
  (host: string) =>
    `a request to ${host} is waiting, because Android allows five at a time to a host and five streams are open. ` +
    "Close one, or raise OkHttp's maxRequestsPerHost",
  (option: string) => `the value of the ${option} option is not valid, and is ignored`,
  (path: string) =>
    `the streamed reply from ${path} ended with no byte. If it was not empty, it was not UTF-8, and iOS dropped it. ` +
    'Pass reactNative: { textStreaming: false }',
  (path: string) =>
    `iOS dropped three bytes of the streamed reply from ${path}, which were taken for U+FEFF. ` +
    'Where every byte matters, pass reactNative: { textStreaming: false }',
  (path: string) =>
    `Android may have dropped a line of the streamed reply from ${path}, as it does with one that is not UTF-8. ` +
    'A Content-Length, or reactNative: { textStreaming: false }, would tell',
];

const given = new Set<string>();

export function warnOnce(warning: number, subject: string): void {
  const message = isDevelopment() ? WARNINGS[warning]?.(subject) : undefined;
  if (!message || given.has(message)) return;
  given.add(message);
  console.warn(`rill-fetch: ${message}.`);
}
