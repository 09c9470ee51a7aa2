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
];

const given = new Set<string>();

export function warnOnce(warning: number, subject: string): void {
  const message = isDevelopment() ? WARNINGS[warning]?.(subject) : undefined;
  if (!message || given.has(message)) return;
  given.add(message);
  console.warn(`rill-fetch: ${message}.`);
}
