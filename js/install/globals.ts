/**
 * Declares the types of the globals that `install()` adds, which React Native's declarations lack. `rill-fetch/auto`
 * includes them.
 *
 * TypeScript requires two declarations of a global to agree. So if the DOM's or Node's types are present, each
 * interface here is empty and each variable takes their type.
 */
/* eslint-disable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-explicit-any -- as in the DOM's */
/* eslint-disable @typescript-eslint/no-empty-object-type -- merged into the host's own interfaces */

import type * as Streams from 'web-streams-polyfill';
import type { FetchExtras } from '../base/types';

/** @ts-ignore: unresolved without Node's types, and then unused */
type NodeClasses = typeof import('node:stream/web') & typeof import('node:util');

type Globals = typeof globalThis;
type IfNode<Then, Else> = Globals extends { __dirname: string; BroadcastChannel: any } ? Then : Else;

type IfMissing<Members> = Globals extends { onmessage: any } ? {} : IfNode<{}, Members>;
type Global<Name extends string, Ours> = Globals extends { onmessage: any }
  ? Globals[Name & keyof Globals]
  : IfNode<NodeClasses[Name & keyof NodeClasses], Ours>;
type StreamGlobal<Name extends keyof typeof Streams> = Global<Name, (typeof Streams)[Name]>;

interface DecoderOptions {
  fatal?: boolean;
  ignoreBOM?: boolean;
}

interface Decoding extends Readonly<Required<DecoderOptions>> {
  readonly encoding: string;
}

interface Decoder extends Decoding {
  decode(input?: ArrayBuffer | ArrayBufferView, options?: { stream?: boolean }): string;
}

interface Encoder {
  readonly encoding: string;
  encode(input?: string): Uint8Array;
  encodeInto(input: string, destination: Uint8Array): { read: number; written: number };
}

interface Pair<Input, Output> {
  readonly encoding: string;
  readonly readable: ReadableStream<Output>;
  readonly writable: WritableStream<Input>;
}

interface BodyMembers {
  readonly body: ReadableStream<Uint8Array> | null;
  bytes(): Promise<Uint8Array>;
}

interface BlobReaders {
  arrayBuffer(): Promise<ArrayBuffer>;
  bytes(): Promise<Uint8Array>;
  stream(): ReadableStream<Uint8Array>;
  text(): Promise<string>;
}

interface RequestOptions {
  cache?: 'default' | 'no-store' | 'reload' | 'no-cache' | 'force-cache' | 'only-if-cached';
  duplex?: 'half';
  redirect?: 'follow' | 'error' | 'manual';
  referrerPolicy?: string;
}

interface RequestMembers extends BodyMembers, Readonly<Required<RequestOptions>> {
  readonly integrity: string;
  readonly keepalive: boolean;
}

declare global {
  interface RequestInit extends FetchExtras, IfMissing<RequestOptions> {}
  interface Request extends IfMissing<RequestMembers> {}
  interface Response extends IfMissing<BodyMembers> {}
  interface Headers extends IfMissing<{ getSetCookie(): string[] }> {}
  interface Blob extends IfMissing<BlobReaders> {}

  interface TextDecoder extends IfMissing<Decoder> {}
  var TextDecoder: Global<'TextDecoder', new (label?: string, options?: DecoderOptions) => TextDecoder>;
  interface TextEncoder extends IfMissing<Encoder> {}
  var TextEncoder: Global<'TextEncoder', new () => TextEncoder>;

  interface TextDecoderStream extends IfMissing<Decoding & Pair<ArrayBuffer | ArrayBufferView, string>> {}
  var TextDecoderStream: Global<
    'TextDecoderStream',
    new (label?: string, options?: DecoderOptions) => TextDecoderStream
  >;
  interface TextEncoderStream extends IfMissing<Pair<string, Uint8Array>> {}
  var TextEncoderStream: Global<'TextEncoderStream', new () => TextEncoderStream>;

  interface ReadableStream<R = any> extends IfMissing<Streams.ReadableStream<R>> {}
  var ReadableStream: StreamGlobal<'ReadableStream'>;
  interface ReadableStreamDefaultReader<R = any> extends IfMissing<Streams.ReadableStreamDefaultReader<R>> {}
  var ReadableStreamDefaultReader: StreamGlobal<'ReadableStreamDefaultReader'>;
  interface ReadableStreamBYOBReader extends IfMissing<Streams.ReadableStreamBYOBReader> {}
  var ReadableStreamBYOBReader: StreamGlobal<'ReadableStreamBYOBReader'>;
  interface ReadableStreamBYOBRequest extends IfMissing<Streams.ReadableStreamBYOBRequest> {}
  var ReadableStreamBYOBRequest: StreamGlobal<'ReadableStreamBYOBRequest'>;
  interface ReadableStreamDefaultController<R = any> extends IfMissing<Streams.ReadableStreamDefaultController<R>> {}
  var ReadableStreamDefaultController: StreamGlobal<'ReadableStreamDefaultController'>;
  interface ReadableByteStreamController extends IfMissing<Streams.ReadableByteStreamController> {}
  var ReadableByteStreamController: StreamGlobal<'ReadableByteStreamController'>;
  interface WritableStream<W = any> extends IfMissing<Streams.WritableStream<W>> {}
  var WritableStream: StreamGlobal<'WritableStream'>;
  interface WritableStreamDefaultWriter<W = any> extends IfMissing<Streams.WritableStreamDefaultWriter<W>> {}
  var WritableStreamDefaultWriter: StreamGlobal<'WritableStreamDefaultWriter'>;
  interface WritableStreamDefaultController extends IfMissing<Streams.WritableStreamDefaultController> {}
  var WritableStreamDefaultController: StreamGlobal<'WritableStreamDefaultController'>;
  interface TransformStream<I = any, O = any> extends IfMissing<Streams.TransformStream<I, O>> {}
  var TransformStream: StreamGlobal<'TransformStream'>;
  interface TransformStreamDefaultController<O = any> extends IfMissing<Streams.TransformStreamDefaultController<O>> {}
  var TransformStreamDefaultController: StreamGlobal<'TransformStreamDefaultController'>;
  interface ByteLengthQueuingStrategy extends IfMissing<Streams.ByteLengthQueuingStrategy> {}
  var ByteLengthQueuingStrategy: StreamGlobal<'ByteLengthQueuingStrategy'>;
  interface CountQueuingStrategy extends IfMissing<Streams.CountQueuingStrategy> {}
  var CountQueuingStrategy: StreamGlobal<'CountQueuingStrategy'>;
}
