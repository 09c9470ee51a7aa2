/**
 * Detects whether a tool has patched XMLHttpRequest, which is how Sentry, Datadog and Reactotron see requests. Called
 * by `networking.ts` for each request.
 */

import { isNativeCode } from '../../base/primitives';

type Method = (...given: never[]) => unknown;
type Class = { prototype: Record<string, Method | undefined>; _interceptor?: unknown };

/** The methods that tools patch, each with its count of parameters in React Native. */
const METHODS = { open: 3, send: 1, setRequestHeader: 2 };

/**
 * Detects a patch that was applied before we loaded. There is no original to compare with, so the methods are compared
 * with `setResponseHeaders`, which no tool patches.
 */
function looksPatched(Class: Class): boolean {
  const { prototype } = Class;
  const plain = prototype.setResponseHeaders;
  if (!plain || isNativeCode(Class) || !Object.prototype.hasOwnProperty.call(prototype, 'setResponseHeaders')) {
    return !!prototype.send;
  }
  return Object.entries(METHODS).some(([name, length]) => {
    const method = prototype[name] as Method;
    // A minifier may give every method the same name. A proxy prints as native code.
    const expected = plain.name === 'setResponseHeaders' ? name : plain.name;
    return (
      method.name !== expected || method.length !== length || isNativeCode(method) || '__sentry_original__' in method
    );
  });
}

/**
 * msw replaces the class with a proxy, which we must bypass: it needs the DOM, and msw has already seen the request in
 * its wrapper of `fetch`. While it is listening, msw registers itself under a global symbol.
 */
const isMswListening = (): boolean =>
  Object.getOwnPropertySymbols(globalThis).some((key) => /\(xhr(-interceptor)?\)/.test(String(key)));

/** The class through which a watched request starts: the global one, or the one behind msw's proxy. */
export function watchedClass(): typeof XMLHttpRequest {
  const Class = globalThis.XMLHttpRequest;
  const own = Class?.prototype.constructor as typeof Class;
  return Class !== own && isMswListening() ? own : Class;
}

let first: { parts: unknown[]; patched: boolean } | undefined;

export function isWatched(): boolean {
  const Class = watchedClass() as unknown as Class | undefined;
  if (!Class) return false;
  const { open, send, setRequestHeader } = Class.prototype;
  first ??= { parts: [Class, open, send, setRequestHeader], patched: looksPatched(Class) };
  const { parts, patched } = first;
  return (
    patched ||
    !!Class._interceptor ||
    Class !== parts[0] ||
    open !== parts[1] ||
    send !== parts[2] ||
    setRequestHeader !== parts[3]
  );
}
