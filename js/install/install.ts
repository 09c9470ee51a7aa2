/**
 * Implements `install()`, which replaces the global `fetch` and its classes, adds missing globals, and can be undone.
 * The entries in `js/entries/` call it.
 */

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
import { withMswDetached } from './msw';
import { addStreams } from './streams';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

/** The calls that have not been undone, oldest first. The newest one with a `fetch` supplies the global `fetch`. */
const installs: { fetch?: Fetch }[] = [];
/** The steps that remove the added globals and patches, and below, those that restore `fetch` and its classes. */
const undoAdded: (() => void)[] = [];
const undoReplaced: (() => void)[] = [];

function define(undo: (() => void)[], target: object, name: string, describe: () => PropertyDescriptor): void {
  const original = Object.getOwnPropertyDescriptor(target, name);
  undo.unshift(() => (original ? Object.defineProperty(target, name, original) : Reflect.deleteProperty(target, name)));
  Object.defineProperty(target, name, { configurable: true, enumerable: original?.enumerable, ...describe() });
}

const replace: Replace = (target, name, make) =>
  define(undoAdded, target, name, () => ({ value: make(Reflect.get(target, name)), writable: true }));

/** Adds a global if it is missing, and returns whether it did. The value is created when it is first read. */
function addMissing(name: string, make: () => unknown): boolean {
  // A getter is one of React Native's or Expo's lazy globals. It counts as present, and reading it would load it.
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

function setGlobals(fetch: Fetch | undefined): void {
  if (fetch && undoReplaced.length > 0) Object.assign(globalThis, { fetch });
  else if (fetch) {
    for (const [name, value] of Object.entries({ fetch, Headers, Request, Response })) {
      define(undoReplaced, globalThis, name, () => ({ value, writable: true }));
    }
  } else undoReplaced.splice(0).forEach((undo) => undo());
}

/**
 * The `fetch` that is installed now. It is not assigned again while it stays the same, so wrappers around it survive.
 */
let installedFetch: Fetch | undefined;

function applyInstalls(): void {
  const fetch = installs.filter((entry) => entry.fetch).pop()?.fetch;
  if (fetch !== installedFetch) {
    installedFetch = fetch;
    if (NATIVE_BUILD) withMswDetached(() => setGlobals(fetch));
    else setGlobals(fetch);
  }
  if (installs.length === 0) undoAdded.splice(0).forEach((undo) => undo());
}

/** Under a test runner, React Native has no networking. The existing `fetch` is then a mock or Node's, and is kept. */
function shouldReplaceFetch(): boolean {
  const native = platform.reactNative;
  return native ? native.hasNetworking() || typeof globalThis.fetch !== 'function' : !hostStreams();
}

/** Reads the descriptor, so as not to load React Native's lazy `Response`. */
const isAnotherCopyInstalled = (): boolean =>
  !installedFetch && isOwn(Object.getOwnPropertyDescriptor(globalThis, 'Response')?.value);

/** `rill-fetch/auto` passes `AUTO` instead of options. Any explicit call then takes precedence over that one. */
export function install(given?: InstallOptions): () => void {
  const isAuto = given === AUTO;
  const options = isAuto ? undefined : given;
  const replaces = !(isAuto && isAnotherCopyInstalled()) && (options?.force || shouldReplaceFetch());
  const entry = { fetch: replaces ? createFetch(options) : undefined };
  const native = platform.reactNative;
  if (native?.hasNetworking()) {
    const bypassesNetworking = (options?.hostFetch ?? hostFetch()) && options?.transport !== 'react-native';
    if (entry.fetch && bypassesNetworking) native.markAsExpos(entry.fetch);
    if (installs.length === 0) native.extendBlobs(replace);
  }
  addAllMissing();
  if (NATIVE_BUILD && replaces) subclassBuiltIns();
  if (isAuto) installs.unshift(entry);
  else installs.push(entry);
  applyInstalls();
  return () => {
    const index = installs.indexOf(entry);
    if (index < 0) return;
    installs.splice(index, 1);
    applyInstalls();
  };
}
