/** Builds the arguments for `fetch`: those of the app's own request, and those of each reconnect. */

import { assign, copyBytes, fromUtf8, isObject, randomHex, tagOf, toCodes } from '../base/primitives';
import type { FetchInit, FetchInput } from '../base/types';
import { classes } from '../retry/classes';
import type { ResumeOptions } from './types';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;
declare function require(name: 'react-native'): { Platform: { OS: string } };

export type HeaderPairs = [string, string][];
export type FetchArguments = [FetchInput, FetchInit];

/** What the app's `reconnect` returned: `Answer` in `crates/resume/src/sys.rs`, which documents its members. */
export interface Answer {
  problem?: unknown;
  url: string;
  init: FetchInit & { headers: HeaderPairs };
  replays: boolean;
  isGet: boolean;
  changesRequest: boolean;
  uploadSize: number;
}

/** The members of a `Request` that also apply to a reconnect to another URL. */
const INHERITED = ['mode', 'credentials', 'cache', 'redirect', 'referrerPolicy'] as const;
/** The members of `init` that apply only to the first request. */
const NOT_INHERITED = ['method', 'body', 'duplex', 'integrity', 'onUploadProgress'] as const;

const isPosition = ([name]: [string, string]): boolean => /^(range|if-range|last-event-id)$/.test(name);
const isStream = (body: unknown): boolean => isObject(body) && ('getReader' in body || Symbol.asyncIterator in body);

/** Copies inherited members too, since a `Request` can serve as `init`. */
function copyOf(init: object | null | undefined): FetchInit {
  const copy = {};
  assign(copy, (init ?? {}) as Record<string, unknown>);
  return copy;
}

/** Roughly, in bytes. Infinite if it is unknown. */
function sizeOf(body: unknown): number {
  if (body === undefined || body === null) return 0;
  if (typeof body === 'string') return body.length;
  const { byteLength, size, slice } = body as Partial<ArrayBuffer & Blob>;
  return Number(byteLength ?? (slice && size) ?? Infinity);
}

/** A body that stays as it is now, even if the app later changes its own object. */
function snapshotOf(body: FetchInit['body']): FetchInit['body'] {
  const tag = tagOf(body);
  if (tag === 'ArrayBuffer' || ArrayBuffer.isView(body)) return copyBytes(body as ArrayBuffer) as BufferSource;
  if (NATIVE_BUILD || (tag !== 'URLSearchParams' && tag !== 'FormData')) return body;
  const copy = new ((body as FormData).constructor as typeof FormData)();
  (body as FormData).forEach((value, name) => copy.append(name, value));
  return copy;
}

/** `overrides` replace the headers of the same name. */
function merged(base: HeaderPairs, overrides: HeaderPairs): HeaderPairs {
  return [...base.filter(([name]) => !overrides.some(([other]) => other === name)), ...overrides];
}

/** Whether the host encodes `Last-Event-ID` as UTF-8. Every other host sends one byte for each character. */
function hostEncodesId(): boolean {
  if (NATIVE_BUILD) return require('react-native').Platform.OS === 'android';
  // This finds WebKit. A worker has no `vendor`, and other engines claim to be version 537 of it.
  const { vendor, userAgent = '' }: Partial<Navigator> = globalThis.navigator ?? {};
  return /^Apple|AppleWebKit\/6/.test(vendor ?? userAgent);
}

const forHost = ([name, value]: [string, string]): [string, string] => [
  name,
  name === 'last-event-id' && hostEncodesId() ? fromUtf8(toCodes(value)) : value,
];

/** A browser takes no character above U+00FF in a header, so there are ids that WebKit cannot send. */
const canBeSent = ([, value]: [string, string]): boolean => NATIVE_BUILD || !/[\u0100-\uffff]/.test(value);

/** The app's own request. */
export class FirstRequest {
  readonly init: FetchInit;
  readonly url: string;
  readonly isGet: boolean;
  readonly isIdempotent: boolean;
  readonly uploadSize: number;
  readonly signal: AbortSignal | undefined;
  private readonly method: string;
  private headers: HeaderPairs;
  private readonly request: globalThis.Request | undefined;
  /** A clone of `request`, since sending a `Request` uses up its body. */
  private readonly spare: globalThis.Request | undefined;

  constructor(
    private readonly input: FetchInput,
    init: FetchInit | undefined,
    { idempotent, reconnect, onState, onEnd }: ResumeOptions,
  ) {
    const request = typeof input === 'object' && input !== null && 'method' in input ? input : undefined;
    this.request = request;
    this.init = copyOf(init);
    // An iterator can be read only once.
    const pairs = this.init.headers as Partial<IterableIterator<[string, string]>> | undefined;
    if (typeof pairs?.next === 'function') this.init.headers = Array.from(pairs as Iterable<[string, string]>);
    const { method = request?.method, headers = request?.headers, signal = request?.signal, body } = this.init;
    const parsed = new (classes().Request)(request?.url ?? input, { method, headers });
    const usesRequestBody = !!request && !/^(GET|HEAD)$/.test(request.method) && (body ?? null) === null;
    this.url = parsed.url;
    this.method = parsed.method;
    this.headers = Array.from(parsed.headers);
    this.isGet = parsed.method === 'GET';
    this.uploadSize = usesRequestBody ? Infinity : sizeOf(body);
    this.signal = signal ?? undefined;
    this.spare = usesRequestBody && (idempotent || reconnect || onState || onEnd) ? request.clone() : undefined;

    const mayRepeat = typeof idempotent === 'function' ? idempotent(this.copy()) : idempotent;
    // A stream can be sent only once.
    this.isIdempotent = !!mayRepeat && !isStream(body);
    if (!mayRepeat) return;
    if (body) this.init.body = snapshotOf(body);
    // This throws for a request that is not valid, which would otherwise be retried like a network error.
    if (!isStream(body)) void new (classes().Request)(this.url, { ...this.init, method, signal: null });
    if (/^(GET|HEAD)$/.test(this.method) || parsed.headers.has('idempotency-key')) return;
    this.init.headers = this.headers = [...this.headers, ['idempotency-key', randomHex()]];
  }

  /** For the app's callbacks. */
  copy(): globalThis.Request {
    const { url, method, headers } = this;
    const body = isStream(this.init.body) || this.isGet ? undefined : this.init.body;
    // Only its own class can construct a request from a `Request`.
    const Class = (this.spare?.constructor ?? classes().Request) as ReturnType<typeof classes>['Request'];
    return new Class(this.spare?.clone() ?? url, { method, headers, body, signal: null });
  }

  /** The request as the app made it. */
  original(): FetchArguments {
    return [(this.isIdempotent && this.spare?.clone()) || this.input, this.init];
  }

  /** Reads what `reconnect` returned, so that the core sees only plain data. */
  answerOf(given: unknown): Answer {
    try {
      const { url = '', init, replays } = given as { url?: URL | string | null; init?: FetchInit; replays?: unknown };
      const href = isObject(url) ? url.href : (url ?? '');
      // A `URL` or a `Request` has members with these names, but they mean something else.
      const isValid = isObject(given) && !('href' in given) && !('method' in given);
      if (!isValid || typeof href !== 'string' || typeof (replays ?? false) !== 'boolean') {
        throw new TypeError('reconnect must return { url, init, replays } or undefined');
      }
      const own = { ...copyOf(init), headers: Array.from(new (classes().Headers)(init?.headers)) };
      const isGet = (own.method ?? 'GET').toUpperCase() === 'GET';
      const hasOtherMethod = own.method !== undefined && !(isGet && this.isGet);
      const changesRequest = hasOtherMethod || !!own.body || own.headers.some(isPosition);
      return { url: href, init: own, replays: !!replays, isGet, changesRequest, uploadSize: sizeOf(own.body) };
    } catch (problem) {
      return { problem: problem || 'unknown error' } as Answer;
    }
  }

  /** The first request again, with the headers that give the position and those from `reconnect`. */
  repeated(answer: Answer | undefined, position: HeaderPairs): FetchArguments {
    const [input, init] = this.original();
    const headers = merged(merged(this.headers, position.map(forHost)), answer?.init.headers ?? []);
    if (!headers.every(canBeSent))
      throw new TypeError('WebKit cannot send a Last-Event-ID with a character above U+00FF');
    return [input, { ...init, ...answer?.init, method: this.method, body: init.body, headers }];
  }

  /** The request that `reconnect` asked for. It throws if that is not valid. */
  custom(answer: Answer, url: string, isSameOrigin: boolean, position: HeaderPairs): FetchArguments {
    const inherited: Record<string, unknown> = {};
    for (const name of INHERITED) inherited[name] = this.request?.[name];
    assign(inherited, this.init as Record<string, unknown>);
    for (const name of NOT_INHERITED) delete inherited[name];
    if (!isSameOrigin && inherited.credentials === 'include') delete inherited.credentials;

    // A replay starts where the first request did. Any other header may be a credential.
    const kept = this.headers.filter((header) =>
      isPosition(header) ? answer.replays : isSameOrigin && !header[0].startsWith('content-'),
    );
    const headers = merged(merged(kept, position.map(forHost).filter(canBeSent)), answer.init.headers);
    void new (classes().Request)(url, { method: answer.init.method });
    return [url, { ...inherited, ...answer.init, headers }];
  }
}
