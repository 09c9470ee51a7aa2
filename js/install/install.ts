import { platform } from '#platform';
import { codecs } from '../classes/codec';
import { createFetch } from '../classes/fetch';
import { Headers } from '../classes/headers';
import { hostStreams } from '../base/host';
import { hostFetch } from '../core/core';
import type { Replace } from '../base/host';
import { Request } from '../classes/request';
import { Response } from '../classes/response';
import { asyncIterator } from '../streams/class';
import type { Fetch, InstallOptions } from '../base/types';

const STREAM_CLASSES = (
  'ReadableStream ReadableStreamDefaultReader ReadableStreamBYOBReader ReadableStreamBYOBRequest ' +
  'ReadableStreamDefaultController ReadableByteStreamController WritableStream WritableStreamDefaultWriter ' +
  'WritableStreamDefaultController TransformStream TransformStreamDefaultController ' +
  'ByteLengthQueuingStrategy CountQueuingStrategy'
).split(' ');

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

/** Adds a global where there is none. Its value is made at first use. */
function addMissing(name: string, make: () => unknown): void {
  // An accessor is React Native's or Expo's lazy global, which reading would load.
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (descriptor?.get || (globalThis as Record<string, unknown>)[name] !== undefined) return;
  const settle = <T>(value: T): T => (Object.defineProperty(globalThis, name, { value, writable: true }), value);
  define(undoAdded, globalThis, name, () => ({ get: () => settle(make()), set: settle }));
}

function addAllMissing(): void {
  if (!Symbol.asyncIterator) define(undoAdded, Symbol, 'asyncIterator', () => ({ value: asyncIterator, writable: true }));
  const { streams } = platform;
  if (streams) {
    // Beside another's ReadableStream, our readers and controllers would be classes that nothing makes.
    const wanted = 'ReadableStream' in globalThis ? /^(?!Readable.+[^m]$)/ : /^/;
    for (const name of STREAM_CLASSES) if (wanted.test(name)) addMissing(name, () => streams()[name]);
  }
  for (const [name, Class] of Object.entries(codecs)) addMissing(name, () => Class);
}

function applyInstalls(): void {
  const fetch = installs.filter((entry) => entry.fetch).pop()?.fetch;
  if (fetch && undoReplaced.length > 0) Object.assign(globalThis, { fetch });
  else if (fetch) {
    for (const [name, value] of Object.entries({ fetch, Headers, Request, Response })) {
      define(undoReplaced, globalThis, name, () => ({ value, writable: true }));
    }
  } else undoReplaced.splice(0).forEach((undo) => undo());
  if (installs.length === 0) undoAdded.splice(0).forEach((undo) => undo());
}

/** Under a test runner React Native has no network, and the `fetch` that is there is a mock or Node's. */
function isWorthReplacing(): boolean {
  const native = platform.reactNative;
  return native ? native.hasNetworking() || typeof globalThis.fetch !== 'function' : !hostStreams();
}

export function install(options?: InstallOptions): () => void {
  const replaces = options?.force || isWorthReplacing();
  const entry = { fetch: replaces ? createFetch(options) : undefined };
  const native = platform.reactNative;
  if (native?.hasNetworking()) {
    const bypassesNetworking = (options?.hostFetch ?? hostFetch()) && options?.transport !== 'react-native';
    if (entry.fetch && bypassesNetworking) native.markAsExpos(entry.fetch);
    if (installs.length === 0) native.extendBlobs(replace);
  }
  addAllMissing();
  installs.push(entry);
  if (replaces) applyInstalls();
  return () => {
    const index = installs.indexOf(entry);
    if (index < 0) return;
    installs.splice(index, 1);
    applyInstalls();
  };
}
