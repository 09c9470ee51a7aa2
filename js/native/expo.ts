/** Expo's global `fetch`, which streams bytes. */

import { isOwn } from '../base/own';

const MARK = Symbol.for('expo.builtin');

type Wrapper = { [MARK]?: boolean; __sentry_original__?: Wrapper };

interface FetchModule {
  unstable_createBlobData?(bytes: Uint8Array): Promise<string>;
}

const globals = globalThis as { expo?: { modules?: { ExpoFetchModule?: FetchModule } } };

export const expoFetchModule = (): FetchModule | undefined => globals.expo?.modules?.ExpoFetchModule;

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
export const isWrapped = (): boolean => hasMarked && isExpos(globalThis.fetch as Wrapper) && !marked.has(globalThis.fetch) && globalThis.fetch !== expoFetch;
