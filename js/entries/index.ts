/** `rill-fetch`: the main entry. Importing it changes no global. */

import { createFetch as create } from '../classes/fetch';
import { Headers as HeadersClass } from '../classes/headers';
import { install as installGlobals } from '../install/install';
import { Request as RequestClass } from '../classes/request';
import { Response as ResponseClass } from '../classes/response';
import type { Fetch, FetchInit, FetchInput, InstallOptions, Options, StreamingResponse } from '../base/types';

export type { Fetch, FetchExtras, FetchInit, InstallOptions, Options, Progress } from '../base/types';

/**
 * Creates a `fetch` with its own options. It changes no global.
 *
 * The defaults are `transport: 'auto'`, `cacheBusting: true`, `maxUnreadBytes` of 128 MiB, and no `stallTimeout`.
 *
 * @throws A `TypeError` if an option is not valid.
 *
 * @example
 * ```ts
 * import { createFetch } from 'rill-fetch';
 *
 * const fetch = createFetch({ stallTimeout: 30_000 });
 * const response = await fetch('https://example.com/events');
 * ```
 */
export const createFetch: (options?: Options) => Fetch = create;

/**
 * Replaces the global `fetch`, `Headers`, `Request` and `Response`, and adds the stream and text classes that are
 * missing. On React Native it also completes `Blob`, `File` and `FormData`.
 *
 * Outside React Native, a `fetch` that already streams is kept unless `force` is `true`. If you call this more than
 * once, the latest options apply.
 *
 * @param options - The options of {@link createFetch}, with the same defaults, and `force`, which is `false` by
 * default.
 * @returns A function that undoes this call.
 *
 * @example
 * ```ts
 * import { install } from 'rill-fetch';
 *
 * const undo = install({ textStreaming: (request) => request.url.endsWith('/chat') });
 * // Later, for example at the end of a test:
 * undo();
 * ```
 */
export const install: (options?: InstallOptions) => () => void = installGlobals;

/**
 * The standard `fetch`, with a `body` that streams, progress callbacks and `stallTimeout`. It uses the default options
 * of {@link createFetch}.
 *
 * @example
 * ```ts
 * import { fetch } from 'rill-fetch';
 *
 * const response = await fetch('https://example.com/events', { headers: { Accept: 'text/event-stream' } });
 * const reader = response.body!.getReader();
 * for (let step = await reader.read(); !step.done; step = await reader.read()) {
 *   console.log(step.value.length);
 * }
 * ```
 */
export const fetch: Fetch = create();

// The classes are declared with the host's types, so that TypeScript accepts them wherever it accepts the host's.

export type Headers = globalThis.Headers;
/** The standard `Headers` class, including `getSetCookie()`. */
export const Headers = HeadersClass as unknown as typeof globalThis.Headers;

export type Request = globalThis.Request;
/** The standard `Request` class. It also carries this package's extra options, such as `onUploadProgress`. */
export const Request = RequestClass as unknown as {
  prototype: Request;
  new (input: FetchInput, init?: FetchInit): Request;
};

export type Response = StreamingResponse;
/** The standard `Response` class, with `body` and `bytes()` on every host. */
export const Response = ResponseClass as unknown as typeof globalThis.Response;
