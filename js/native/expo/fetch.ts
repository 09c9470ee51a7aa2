/**
 * Finds Expo's global `fetch`, which streams bytes, and the native modules that come with it. The `host` transport
 * sends requests through that `fetch`, and `install()` uses this module to keep monitoring tools working.
 */

import { isOwn } from '../../base/own';
import { randomHex } from '../../base/primitives';

/** Expo sets this symbol on the globals that it installs. */
const EXPO_BUILTIN = Symbol.for('expo.builtin');

type Wrapper = { [EXPO_BUILTIN]?: boolean; __sentry_original__?: Wrapper };

interface FetchModule {
  NativeResponse?: new () => object;
  unstable_createBlobData?(bytes: Uint8Array): Promise<string>;
}

/** The native module of expo-file-system, which every Expo app has. */
interface FileSystem {
  cacheDirectory?: string;
  FileSystemFile?: new (uri: string) => {
    create(options: object): void;
    write(bytes: Uint8Array): unknown;
    delete(): void;
  };
}

const globals = globalThis as { expo?: { modules?: { ExpoFetchModule?: FetchModule; FileSystem?: FileSystem } } };

export const expoFetchModule = (): FetchModule | undefined => globals.expo?.modules?.ExpoFetchModule;

export const nativeResponseClass = (): FetchModule['NativeResponse'] => expoFetchModule()?.NativeResponse;

/**
 * Whether Expo on Android decompresses a response even if the app set `Accept-Encoding` itself. It does from SDK 56,
 * which is also the first to have `unstable_createBlobData`.
 */
export const alwaysInflates = (): boolean => !expoFetchModule() || !!expoFetchModule()?.unstable_createBlobData;

/** Writes a temporary file, and deletes it once `use` has settled. Returns `undefined` without expo-file-system. */
export function withFileOf<T>(bytes: Uint8Array, use: (uri: string) => Promise<T>): Promise<T> | undefined {
  const { cacheDirectory, FileSystemFile } = globals.expo?.modules?.FileSystem ?? {};
  if (!cacheDirectory || !FileSystemFile) return undefined;
  const uri = `${cacheDirectory.replace(/\/?$/, '/')}rill-fetch-${randomHex()}`;
  return Promise.resolve().then(() => {
    const file = new FileSystemFile(uri);
    file.create({});
    return Promise.resolve()
      .then(() => file.write(bytes))
      .then(() => use(uri))
      .finally(() => file.delete());
  });
}

/** Sentry's wrapper lacks Expo's symbol. It counts as Expo's `fetch` too, so that Sentry still sees every request. */
const isExpos = (fetch?: Wrapper): boolean =>
  !!fetch && (fetch[EXPO_BUILTIN] === true || isExpos(fetch.__sentry_original__));

// Without Expo, a getter means React Native's lazy `fetch`. Reading it would load a module that is never used.
const isLazy = !globals.expo && Object.getOwnPropertyDescriptor(globalThis, 'fetch')?.get;

/** The global `fetch` at the time that this module loads, unless it is ours or React Native's lazy one. */
export const fetchAtLoad = isLazy || isOwn(globalThis.fetch) ? undefined : globalThis.fetch;
export const expoFetch = isExpos(fetchAtLoad as Wrapper) ? fetchAtLoad : undefined;

const marked = new WeakSet<object>();
let hasMarked = false;

/**
 * Gives our `fetch` Expo's symbol. Monitoring tools usually watch only XMLHttpRequest, and wrap the global `fetch` as
 * well if it has this symbol, since they then know that its requests bypass XMLHttpRequest.
 */
export function markAsExpos(fetch: object): void {
  Object.defineProperty(fetch, EXPO_BUILTIN, { value: true });
  marked.add(fetch);
  hasMarked = true;
}

/** Whether such a tool has wrapped our `fetch`. If so, it would count twice a request that it also saw as an XHR. */
export const isWrapped = (): boolean =>
  hasMarked && isExpos(globalThis.fetch as Wrapper) && !marked.has(globalThis.fetch) && globalThis.fetch !== expoFetch;
