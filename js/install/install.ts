import { platform } from '#platform';
import { hostStreams, type Replace } from '../base/host';
import { AUTO, isOwn, markOwn } from '../base/own';
import type { Fetch, InstallOptions } from '../base/types';
import { codecs } from '../classes/codec';
import { createFetch } from '../classes/fetch';
import { Headers } from '../classes/headers';
import { Request } from '../classes/request';
import { Response } from '../classes/response';
import { hostFetch } from '../core/core';
import { asyncIterator } from '../streams/class';
import { subclassBuiltIns } from './built-in';
import { beneathMsw } from './msw';
import { addStreams } from './streams';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

/** The calls that are in force, oldest first. The newest that has a `fetch` supplies the global one. */
const installs: { fetch?: Fetch }[] = [];
/** How to put back what each kind of change replaced. */
const undoAdded: (() => void)[] = [];
const undoReplaced: (() => void)[] = [];

function define(undo: (() => void)[], target: object, name: string, describe: () => PropertyDescriptor): void {
  const original = Object.getOwnPropertyDescriptor(target, name);
  undo.unshift(() => (original ? Object.defineProperty(target, name, original) : Reflect.deleteProperty(target, name)));
  Object.defineProperty(target, name, { configurable: true, enumerable: original?.enumerable, ...describe() });
}

const replace: Replace = (target, name, make) =>
  define(undoAdded, target, name, () => ({ value: make(Reflect.get(target, name)), writable: true }));

/** Adds a global where there is none, and returns whether it did. Its value is made at first use. */
function addMissing(name: string, make: () => unknown): boolean {
  // An accessor is React Native's or Expo's lazy global, which reading would load.
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (descriptor?.get || (globalThis as Record<string, unknown>)[name] !== undefined) return false;
  function settle(value: unknown): unknown {
    Object.defineProperty(globalThis, name, { value, writable: true });
    return value;
  }
  define(undoAdded, globalThis, name, () => ({ get: markOwn(() => settle(make())), set: settle }));
  return true;
}

function addAllMissing(): void {
  if (!Symbol.asyncIterator)
    define(undoAdded, Symbol, 'asyncIterator', () => ({ value: asyncIterator, writable: true }));
  if (platform.streams) addStreams(platform.streams, addMissing, replace);
  for (const [name, Class] of Object.entries(codecs)) addMissing(name, () => Class);
}

function putInPlace(fetch: Fetch | undefined): void {
  if (fetch && undoReplaced.length > 0) Object.assign(globalThis, { fetch });
  else if (fetch) {
    for (const [name, value] of Object.entries({ fetch, Headers, Request, Response })) {
      define(undoReplaced, globalThis, name, () => ({ value, writable: true }));
    }
  } else undoReplaced.splice(0).forEach((undo) => undo());
}

/** The `fetch` that was last put in place. While that stays the same, so do the wrappers around it. */
let inPlace: Fetch | undefined;

function applyInstalls(): void {
  const fetch = installs.filter((entry) => entry.fetch).pop()?.fetch;
  if (fetch !== inPlace) {
    inPlace = fetch;
    if (NATIVE_BUILD) beneathMsw(() => putInPlace(fetch));
    else putInPlace(fetch);
  }
  if (installs.length === 0) undoAdded.splice(0).forEach((undo) => undo());
}

/** Under a test runner React Native has no network, and the `fetch` that is there is a mock or Node's. */
function isWorthReplacing(): boolean {
  const native = platform.reactNative;
  return native ? native.hasNetworking() || typeof globalThis.fetch !== 'function' : !hostStreams();
}

/** The descriptor is asked, since React Native's own global is lazy. */
const isAnotherCopyInstalled = (): boolean =>
  !inPlace && isOwn(Object.getOwnPropertyDescriptor(globalThis, 'Response')?.value);

/** `AUTO` in place of the options yields to every call that is in force. */
export function install(given?: InstallOptions): () => void {
  const yields = given === AUTO;
  const options = yields ? undefined : given;
  const replaces = !(yields && isAnotherCopyInstalled()) && (options?.force || isWorthReplacing());
  const entry = { fetch: replaces ? createFetch(options) : undefined };
  const native = platform.reactNative;
  if (native?.hasNetworking()) {
    const bypassesNetworking = (options?.hostFetch ?? hostFetch()) && options?.transport !== 'react-native';
    if (entry.fetch && bypassesNetworking) native.markAsExpos(entry.fetch);
    if (installs.length === 0) native.extendBlobs(replace);
  }
  addAllMissing();
  if (NATIVE_BUILD && replaces) subclassBuiltIns();
  if (yields) installs.unshift(entry);
  else installs.push(entry);
  applyInstalls();
  return () => {
    const index = installs.indexOf(entry);
    if (index < 0) return;
    installs.splice(index, 1);
    applyInstalls();
  };
}
