/** The public types of the main entry, which `js/entries/index.ts` exports. */

/** How much of a body has been sent or received. */
export interface Progress {
  /** The number of bytes so far. */
  loaded: number;
  /** The size of the body in bytes, or `undefined` if it is unknown or the body is compressed. */
  total: number | undefined;
}

/** The options that this `fetch` takes in addition to the standard ones. */
export interface FetchExtras {
  reactNative?: {
    /**
     * Whether React Native should receive the response as text, which is the only way that its own networking
     * streams. Do not set it to `true` for a binary response. It overrides the `textStreaming` option of `createFetch`.
     *
     * By default a request streams if it looks like one for a text stream: for example, it accepts
     * `text/event-stream`, or its JSON body has `"stream": true`.
     *
     * @example
     * await fetch(url, { reactNative: { textStreaming: true } });
     */
    textStreaming?: boolean;
  };
  /**
   * Called as the request body is sent.
   *
   * @example
   * await fetch(url, { method: 'POST', body, onUploadProgress: ({ loaded, total }) => console.log(loaded, total) });
   */
  onUploadProgress?: (progress: Progress) => void;
  /**
   * Called as the response body arrives.
   *
   * @example
   * await fetch(url, { onDownloadProgress: ({ loaded, total }) => console.log(loaded, total) });
   */
  onDownloadProgress?: (progress: Progress) => void;
  /**
   * The shortest time between two progress calls, in milliseconds. The final call is never delayed.
   *
   * @default 0
   */
  progressInterval?: number;
  /**
   * The largest number of progress calls, if the total is known. By default there is no limit.
   *
   * @example
   * await fetch(url, { onDownloadProgress, progressCount: 100 }); // At most one call for each percent.
   */
  progressCount?: number;
  /**
   * Fails the request when nothing has arrived for this many milliseconds. It defaults to the `stallTimeout` of
   * `createFetch`, which `Infinity` turns off for this request.
   *
   * @example
   * await fetch(url, { stallTimeout: 30_000 });
   */
  stallTimeout?: number;
}

type HostInit = NonNullable<ConstructorParameters<typeof globalThis.Request>[1]>;

/**
 * A file on the device, used as a request body on React Native.
 *
 * @example
 * await fetch(url, { method: 'PUT', body: { uri: photo.uri, type: 'image/jpeg' } });
 */
export interface UriBody {
  /** A `file:` or `content:` URL, such as an image picker returns. */
  uri: string;
  /** The `Content-Type` to send, unless the request's headers have one. */
  type?: string;
}

/** The second argument of `fetch` and `Request`: the standard options, and those of {@link FetchExtras}. */
export interface FetchInit extends Omit<HostInit, 'body' | 'cache' | keyof FetchExtras>, FetchExtras {
  body?: HostInit['body'] | ReadableStream<Uint8Array> | UriBody;
  cache?: 'default' | 'no-store' | 'reload' | 'no-cache' | 'force-cache' | 'only-if-cached';
  /** Required if the body is a stream, except on React Native. */
  duplex?: 'half';
}

/** The host's `Response` type, with the members that React Native's declarations lack. */
export type StreamingResponse = globalThis.Response & {
  readonly body: ReadableStream<Uint8Array> | null;
  bytes(): Promise<Uint8Array>;
};

/** The first argument of `fetch` and `Request`. */
export type FetchInput = string | URL | globalThis.Request;

/**
 * A standard `fetch` whose responses stream. It resolves when the headers arrive.
 *
 * @example
 * const response = await fetch(url, { headers: { Accept: 'text/event-stream' } });
 * for await (const chunk of response.body) console.log(chunk.length);
 */
export type Fetch = (input: FetchInput, init?: FetchInit) => Promise<StreamingResponse>;

/**
 * The options of `createFetch`.
 *
 * @example
 * const fetch = createFetch({ stallTimeout: 30_000 });
 */
export interface Options {
  /**
   * How requests reach the network: the host's own `fetch` (Expo's, on React Native), XMLHttpRequest, or React
   * Native's networking. `'auto'` chooses for each request.
   *
   * @default 'auto'
   */
  transport?: 'auto' | 'xhr' | 'react-native' | 'host';
  /**
   * The streaming `fetch` that the `host` transport calls. By default it is the one that the host had when this
   * package loaded.
   *
   * @example
   * import { fetch as expoFetch } from 'expo/fetch';
   * install({ hostFetch: expoFetch });
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each library has its own type for the options
  hostFetch?: (url: string, init: any) => Promise<unknown>;
  /**
   * Which requests React Native should receive as streamed text. A function can return `undefined` to keep the
   * default, which is to stream requests that look like ones for a text stream.
   *
   * @example
   * install({ textStreaming: (request) => (request.url.includes('/chat') ? true : undefined) });
   */
  textStreaming?: boolean | ((request: globalThis.Request) => boolean | undefined);
  /**
   * Whether `cache: 'no-store'` and `'no-cache'` add `_=<epoch ms>` to the URL of a GET or HEAD, on transports that
   * ignore the `cache` option.
   *
   * @default true
   */
  cacheBusting?: boolean;
  /**
   * How many bytes of a response may wait unread on a transport that has no backpressure. Past that, the request
   * stops and its body fails. `Infinity` removes the limit.
   *
   * @default 134_217_728 (128 MiB)
   */
  maxUnreadBytes?: number;
  /**
   * Fails a request when nothing has arrived for this many milliseconds. A request can set its own.
   *
   * @default Infinity
   */
  stallTimeout?: number;
}

/**
 * The options of `install`.
 *
 * @example
 * const undo = install({ force: true, stallTimeout: 30_000 });
 */
export interface InstallOptions extends Options {
  /**
   * Replaces the global `fetch` even if the host's own already streams.
   *
   * @default false
   */
  force?: boolean;
}
