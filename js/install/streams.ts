/**
 * The stream classes that `install()` adds. An app may have a `ReadableStream` of another make and no other
 * class, as react-native-polyfill-globals leaves it. That refuses our `WritableStream`, so its pipes are extended.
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

/** Ours, once a global has been read. */
let ours: Classes | undefined;

const isOur = (name: string, value: unknown): boolean => !!ours && value instanceof (ours[name] as StreamClass);
const crosses = (from: unknown, to: unknown): boolean => isOur('WritableStream', to) && !isOur('ReadableStream', from);

function pipe(source: ReadableStream, destination: WritableStream, options?: StreamPipeOptions): Promise<void> {
  if (destination.locked) throw new TypeError('Cannot pipe to a locked WritableStream');
  const reader = source.getReader();
  const copy = relay(ours?.ReadableStream as StreamClass, reader, (chunk) => chunk);
  return copy.pipeTo(destination, options).finally(() => reader.releaseLock());
}

const pipingTo = (original: Pipe<WritableStream, Promise<void>>): typeof original =>
  function (destination, options) {
    if (!crosses(this, destination)) return original.call(this, destination, options);
    return new Promise((resolve) => resolve(pipe(this, destination, options)));
  };

const pipingThrough = (original: Pipe<ReadableWritablePair, ReadableStream>): typeof original =>
  function (pair, options) {
    if (!crosses(this, pair?.writable)) return original.call(this, pair, options);
    // A failure shows in `readable`.
    pipe(this, pair.writable, options).catch(() => undefined);
    return pair.readable;
  };

/** Extends the global `ReadableStream`, now and whenever the app may have replaced it, until the undo. */
function watchReadable(replace: Replace): void {
  let extended: unknown;
  replace(streamUse, 'notice', () => () => {
    // Reading our own lazy global would load it for nothing.
    if (isOwn(Object.getOwnPropertyDescriptor(globalThis, 'ReadableStream')?.get)) return;
    const Class = globalThis.ReadableStream;
    if (!Class || Class === extended || Class === ours?.ReadableStream) return;
    extended = Class;
    replace(Class.prototype, 'pipeTo', pipingTo);
    replace(Class.prototype, 'pipeThrough', pipingThrough);
  });
  const notice = (): void => streamUse.notice?.();
  notice();
  // By then the app's other imports have run.
  void Promise.resolve().then(notice);
}

export function addStreams(load: () => Classes, add: AddMissing, replace: Replace): void {
  // Beside another's ReadableStream, our readers and controllers would be classes that nothing makes.
  const wanted = 'ReadableStream' in globalThis ? /^(?!Readable.+[^m]$)/ : /^/;
  const added = NAMES.filter((name) => wanted.test(name) && add(name, () => (ours = load())[name]));
  if (added.includes('WritableStream')) watchReadable(replace);
}
