/** Expo's global `fetch`, which streams bytes. */

import { isOwn } from '../../base/own';
import { randomHex } from '../../base/primitives';

const MARK = Symbol.for('expo.builtin');

type Wrapper = { [MARK]?: boolean; __sentry_original__?: Wrapper };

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

/** That came in SDK 56, with this method. */
export const alwaysInflates = (): boolean => !expoFetchModule() || !!expoFetchModule()?.unstable_createBlobData;

/** Writes the bytes to a file that lasts while `use` does, if there is a file system. */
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

/** Sentry's wrapper does not carry the mark, and must stay in the way. */
const isExpos = (fetch?: Wrapper): boolean => !!fetch && (fetch[MARK] === true || isExpos(fetch.__sentry_original__));

// Without Expo, an accessor is React Native's lazy global, which reading would load for nothing.
const isLazy = !globals.expo && Object.getOwnPropertyDescriptor(globalThis, 'fetch')?.get;

/** The global one as this module loads, unless that is React Native's own or ours. */
export const fetchAtLoad = isLazy || isOwn(globalThis.fetch) ? undefined : globalThis.fetch;
export const expoFetch = isExpos(fetchAtLoad as Wrapper) ? fetchAtLoad : undefined;

const marked = new WeakSet<object>();
let hasMarked = false;

/** Monitoring tools wrap a global `fetch` that has the mark, since XMLHttpRequest does not see its requests. */
export function markAsExpos(fetch: object): void {
  Object.defineProperty(fetch, MARK, { value: true });
  marked.add(fetch);
  hasMarked = true;
}

/** Whether such a tool sees our requests already, and would count one twice if XMLHttpRequest showed it too. */
export const isWrapped = (): boolean =>
  hasMarked && isExpos(globalThis.fetch as Wrapper) && !marked.has(globalThis.fetch) && globalThis.fetch !== expoFetch;
