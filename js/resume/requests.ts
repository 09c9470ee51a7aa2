/** The arguments for `fetch` of the first request and of those that go on from it. */

import { assign } from '../base/primitives';
import type { FetchInit, FetchInput } from '../base/types';
import { classes } from '../retry/classes';

/** `Next` in `crates/resume/src/reconnect.rs`. */
export interface Next {
  url: string | undefined;
  init: FetchInit | undefined;
  headers: [string, string][];
  sameOrigin: boolean;
  streams: boolean;
  offset: number;
}

export type Sendable = [FetchInput, FetchInit];

/** What a `Request` says of how to send it, wherever it goes. */
const MANNERS = ['mode', 'credentials', 'cache', 'redirect', 'referrerPolicy'] as const;
/** What belongs to the first request alone. */
const PARTICULARS = ['method', 'body', 'duplex', 'integrity', 'onUploadProgress'] as const;

/** With inherited members too, since a `Request` can serve as `init`. */
function copyOf(init: object | null | undefined): FetchInit {
  const copy = {};
  assign(copy, (init ?? {}) as Record<string, unknown>);
  return copy;
}

const isStream = (body: unknown): boolean =>
  typeof body === 'object' && body !== null && ('getReader' in body || Symbol.asyncIterator in body);

/** In bytes, or near enough. It is infinite where that cannot be told. */
export function sizeOf(body: unknown): number {
  if (body === undefined || body === null) return 0;
  if (typeof body === 'string') return body.length;
  const { byteLength, size, slice } = body as Partial<ArrayBuffer & Blob>;
  return byteLength ?? (slice && size) ?? Infinity;
}

export class FirstRequest {
  readonly init: FetchInit;
  /** `First` in `crates/resume/src/options.rs`. */
  readonly description: { url: string; method: string; headers: [string, string][]; uploadSize: number };
  readonly signal: AbortSignal | undefined;
  private readonly request: globalThis.Request | undefined;
  /** Sending a `Request` uses up its body. */
  private readonly spare: globalThis.Request | undefined;

  /** With `keepsBody`, a `copy` has the body too. */
  constructor(
    readonly input: FetchInput,
    init: FetchInit | undefined,
    keepsBody: boolean,
  ) {
    const request = typeof input === 'object' && input !== null && 'method' in input ? input : undefined;
    this.request = request;
    this.init = copyOf(init);
    // An iterator can be read only once.
    const pairs = this.init.headers as Partial<IterableIterator<[string, string]>> | undefined;
    if (typeof pairs?.next === 'function') this.init.headers = Array.from(pairs as Iterable<[string, string]>);
    const { method = request?.method, headers = request?.headers, signal = request?.signal, body } = this.init;
    const bare = new (classes().Request)(request?.url ?? input, { method, headers });
    const sendsOwnBody = !!request && !/^(GET|HEAD)$/.test(request.method) && (body ?? null) === null;
    this.description = {
      url: bare.url,
      method: bare.method,
      headers: Array.from(bare.headers),
      uploadSize: sendsOwnBody ? Infinity : sizeOf(body),
    };
    this.signal = signal ?? undefined;
    this.spare = keepsBody && sendsOwnBody ? request.clone() : undefined;
  }

  /** For the app's `reconnect`. */
  copy(): globalThis.Request {
    const { url, method, headers } = this.description;
    const body = isStream(this.init.body) ? undefined : this.init.body;
    // A `Request` is known only to its own class.
    const Class = (this.spare?.constructor ?? classes().Request) as ReturnType<typeof classes>['Request'];
    return new Class(this.spare?.clone() ?? url, { method, headers, body, signal: null });
  }

  /** It throws for a request that is not valid. */
  following({ url, init, headers, sameOrigin, streams }: Next): Sendable {
    if (url === undefined) return [this.input, { ...this.init, headers: merged(this.description.headers, headers) }];
    const inherited: Record<string, unknown> = {};
    for (const name of MANNERS) inherited[name] = this.request?.[name];
    assign(inherited, this.init as Record<string, unknown>);
    for (const name of PARTICULARS) delete inherited[name];
    if (!sameOrigin && inherited.credentials === 'include') delete inherited.credentials;
    if (streams) inherited.reactNative ??= { textStreaming: true };
    const next = { ...inherited, ...copyOf(init), headers: merged(headers, init?.headers) };
    void new (classes().Request)(url, { method: next.method });
    return [url, next];
  }
}

function merged(base: [string, string][], more: FetchInit['headers']): [string, string][] {
  const { Headers } = classes();
  const headers = new Headers(base);
  new Headers(more).forEach((value, name) => headers.set(name, value));
  return Array.from(headers);
}
