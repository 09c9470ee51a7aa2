import { createFetch as create } from '../classes/fetch';
import { Headers as HeadersClass } from '../classes/headers';
import { install as installGlobals } from '../install/install';
import { Request as RequestClass } from '../classes/request';
import { Response as ResponseClass } from '../classes/response';
import type { Fetch, FetchInit, FetchInput, InstallOptions, Options, StreamingResponse } from '../base/types';

export type { Fetch, FetchExtras, FetchInit, InstallOptions, Options, Progress } from '../base/types';

/** A `fetch` with options of its own. It throws at once for an option that is not valid. */
export const createFetch: (options?: Options) => Fetch = create;

/**
 * Makes this package the global `fetch`, `Headers`, `Request` and `Response`, unless the host's own
 * already stream, and adds the stream and text classes that are missing. Returns the undo.
 */
export const install: (options?: InstallOptions) => () => void = installGlobals;

export const fetch: Fetch = create();

// The classes take the host's types, so that they fit wherever the host's own do.

export type Headers = globalThis.Headers;
export const Headers = HeadersClass as unknown as typeof globalThis.Headers;

export type Request = globalThis.Request;
export const Request = RequestClass as unknown as {
  prototype: Request;
  new (input: FetchInput, init?: FetchInit): Request;
};

export type Response = StreamingResponse;
export const Response = ResponseClass as unknown as typeof globalThis.Response;
