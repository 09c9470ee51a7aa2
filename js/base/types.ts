/** How far a body has got, in bytes. */
export interface Progress {
  loaded: number;
  /** Undefined where it is unknown, or the body is compressed. */
  total: number | undefined;
}

/** The options that this `fetch` takes beside the standard ones. */
export interface FetchExtras {
  reactNative?: {
    /** Whether the reply is text that should arrive in pieces. Overrides every other rule. */
    textStreaming?: boolean;
  };
  onUploadProgress?: (progress: Progress) => void;
  onDownloadProgress?: (progress: Progress) => void;
  /** At most one progress call in so many milliseconds, apart from the final one. */
  progressInterval?: number;
  /** At most so many progress calls, where the total is known. */
  progressCount?: number;
  /** Fail once nothing has come for so many milliseconds. `Infinity` turns that of `createFetch` off. */
  stallTimeout?: number;
}

type HostInit = NonNullable<ConstructorParameters<typeof globalThis.Request>[1]>;

/** A file on React Native, as a request body. */
export interface UriBody {
  uri: string;
  type?: string;
}

export interface FetchInit extends Omit<HostInit, 'body' | 'cache' | keyof FetchExtras>, FetchExtras {
  body?: HostInit['body'] | ReadableStream<Uint8Array> | UriBody;
  cache?: 'default' | 'no-store' | 'reload' | 'no-cache' | 'force-cache' | 'only-if-cached';
  /** Required where the body is a stream, except on React Native. */
  duplex?: 'half';
}

/** The host's type, with the members that React Native's declarations lack. */
export type StreamingResponse = globalThis.Response & {
  readonly body: ReadableStream<Uint8Array> | null;
  bytes(): Promise<Uint8Array>;
};

export type FetchInput = string | URL | globalThis.Request;

export type Fetch = (input: FetchInput, init?: FetchInit) => Promise<StreamingResponse>;

export interface Options {
  /** `'auto'` by default. */
  transport?: 'auto' | 'xhr' | 'react-native' | 'host';
  /** The streaming `fetch` to go through, in place of the host's own: `expo/fetch`, say. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each library has its own type for the options
  hostFetch?: (url: string, init: any) => Promise<unknown>;
  /** On React Native, which requests stream. `undefined` leaves it to the default rule. */
  textStreaming?: boolean | ((request: globalThis.Request) => boolean | undefined);
  /** Whether `cache: 'no-store'` and `'no-cache'` add `_=<epoch ms>` to the URL. True by default. */
  cacheBusting?: boolean;
  /** How many unread bytes a transport with no backpressure may pile up. 128 MiB by default. */
  maxUnreadBytes?: number;
  /** Fail a request once nothing has come for so many milliseconds. Off by default. */
  stallTimeout?: number;
}

export interface InstallOptions extends Options {
  /** Replace a `fetch` that already streams. */
  force?: boolean;
}
