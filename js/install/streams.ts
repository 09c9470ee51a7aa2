/**
 * Adds the missing stream classes, for `install()`.
 *
 * An app may already have a `ReadableStream` from another polyfill and none of the other classes, as with
 * react-native-polyfill-globals. That stream would reject our `WritableStream`, so its `pipeTo` and `pipeThrough` are
 * patched to accept it.
 */

import type { Replace } from '../base/host';
import { isOwn } from '../base/own';
import { streamUse } from '../core/stream-class';
import type { StreamClass } from '../streams/class';
import { relay } from '../streams/tee';

type Classes = Record<string, unknown>;
type AddMissing = (name: string, make: () => unknown) => boolean;
type Pipe<Target, Result> = (this: ReadableStream, target: Target, options?: StreamPipeOptions) => Result;

const NAMES = (
  'ReadableStream ReadableStreamDefaultReader ReadableStreamBYOBReader ReadableStreamBYOBRequest ' +
  'ReadableStreamDefaultController ReadableByteStreamController WritableStream WritableStreamDefaultWriter ' +
  'WritableStreamDefaultController TransformStream TransformStreamDefaultController ' +
  'ByteLengthQueuingStrategy CountQueuingStrategy'
).split(' ');

/** Our polyfill's classes. They are loaded when one of the globals is first read. */
let ours: Classes | undefined;

const isOur = (name: string, value: unknown): boolean => !!ours && value instanceof (ours[name] as StreamClass);
const mixesImplementations = (from: unknown, to: unknown): boolean =>
  isOur('WritableStream', to) && !isOur('ReadableStream', from);

function pipe(source: ReadableStream, destination: WritableStream, options?: StreamPipeOptions): Promise<void> {
  if (destination.locked) throw new TypeError('Cannot pipe to a locked WritableStream');
  const reader = source.getReader();
  const copy = relay(ours?.ReadableStream as StreamClass, reader, (chunk) => chunk);
  return copy.pipeTo(destination, options).finally(() => reader.releaseLock());
}

const pipingTo = (original: Pipe<WritableStream, Promise<void>>): typeof original =>
  function (destination, options) {
    if (!mixesImplementations(this, destination)) return original.call(this, destination, options);
    return new Promise((resolve) => resolve(pipe(this, destination, options)));
  };

const pipingThrough = (original: Pipe<ReadableWritablePair, ReadableStream>): typeof original =>
  function (pair, options) {
    if (!mixesImplementations(this, pair?.writable)) return original.call(this, pair, options);
    // A failure reaches the app through `readable`.
    pipe(this, pair.writable, options).catch(() => undefined);
    return pair.readable;
  };

/** Patches the global `ReadableStream`, now and whenever the app may have replaced it, until `install()` is undone. */
function watchReadable(replace: Replace): void {
  let extended: unknown;
  replace(streamUse, 'notice', () => () => {
    // Our own class needs no patch, and reading its lazy global would load the polyfill.
    if (isOwn(Object.getOwnPropertyDescriptor(globalThis, 'ReadableStream')?.get)) return;
    const Class = globalThis.ReadableStream;
    if (!Class || Class === extended || Class === ours?.ReadableStream) return;
    extended = Class;
    replace(Class.prototype, 'pipeTo', pipingTo);
    replace(Class.prototype, 'pipeThrough', pipingThrough);
  });
  const notice = (): void => streamUse.notice?.();
  notice();
  // Check again once the app's other imports have run.
  void Promise.resolve().then(notice);
}

export function addStreams(load: () => Classes, add: AddMissing, replace: Replace): void {
  // With another library's `ReadableStream`, skip our reader and controller classes, which would have no instances.
  const wanted = 'ReadableStream' in globalThis ? /^(?!Readable.+[^m]$)/ : /^/;
  const added = NAMES.filter((name) => wanted.test(name) && add(name, () => (ours = load())[name]));
  if (added.includes('WritableStream')) watchReadable(replace);
}
