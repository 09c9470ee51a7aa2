/**
 * The types of what `install()` adds. React Native's declarations lack them. Where the DOM's or Node's are
 * there, each interface here is empty and each variable has their type, since two declarations must agree.
 */
/* eslint-disable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-explicit-any -- as in the DOM's */
/* eslint-disable @typescript-eslint/no-empty-object-type -- merged into the host's own interfaces */

import type * as Streams from 'web-streams-polyfill';
import type { FetchExtras } from '../base/types';

/** @ts-ignore: unresolved without Node's types, and then unused */
type NodeClasses = typeof import('node:stream/web') & typeof import('node:util');

type Globals = typeof globalThis;
type IfNode<Then, Else> = Globals extends { __dirname: string; BroadcastChannel: any } ? Then : Else;

type Lacking<Members> = Globals extends { onmessage: any } ? {} : IfNode<{}, Members>;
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
  interface RequestInit extends FetchExtras, Lacking<RequestOptions> {}
  interface Request extends Lacking<RequestMembers> {}
  interface Response extends Lacking<BodyMembers> {}
  interface Headers extends Lacking<{ getSetCookie(): string[] }> {}
  interface Blob extends Lacking<BlobReaders> {}

  interface TextDecoder extends Lacking<Decoder> {}
  var TextDecoder: Global<'TextDecoder', new (label?: string, options?: DecoderOptions) => TextDecoder>;
  interface TextEncoder extends Lacking<Encoder> {}
  var TextEncoder: Global<'TextEncoder', new () => TextEncoder>;

  interface TextDecoderStream extends Lacking<Decoding & Pair<ArrayBuffer | ArrayBufferView, string>> {}
  var TextDecoderStream: Global<
    'TextDecoderStream',
    new (label?: string, options?: DecoderOptions) => TextDecoderStream
  >;
  interface TextEncoderStream extends Lacking<Pair<string, Uint8Array>> {}
  var TextEncoderStream: Global<'TextEncoderStream', new () => TextEncoderStream>;

  interface ReadableStream<R = any> extends Lacking<Streams.ReadableStream<R>> {}
  var ReadableStream: StreamGlobal<'ReadableStream'>;
  interface ReadableStreamDefaultReader<R = any> extends Lacking<Streams.ReadableStreamDefaultReader<R>> {}
  var ReadableStreamDefaultReader: StreamGlobal<'ReadableStreamDefaultReader'>;
  interface ReadableStreamBYOBReader extends Lacking<Streams.ReadableStreamBYOBReader> {}
  var ReadableStreamBYOBReader: StreamGlobal<'ReadableStreamBYOBReader'>;
  interface ReadableStreamBYOBRequest extends Lacking<Streams.ReadableStreamBYOBRequest> {}
  var ReadableStreamBYOBRequest: StreamGlobal<'ReadableStreamBYOBRequest'>;
  interface ReadableStreamDefaultController<R = any> extends Lacking<Streams.ReadableStreamDefaultController<R>> {}
  var ReadableStreamDefaultController: StreamGlobal<'ReadableStreamDefaultController'>;
  interface ReadableByteStreamController extends Lacking<Streams.ReadableByteStreamController> {}
  var ReadableByteStreamController: StreamGlobal<'ReadableByteStreamController'>;
  interface WritableStream<W = any> extends Lacking<Streams.WritableStream<W>> {}
  var WritableStream: StreamGlobal<'WritableStream'>;
  interface WritableStreamDefaultWriter<W = any> extends Lacking<Streams.WritableStreamDefaultWriter<W>> {}
  var WritableStreamDefaultWriter: StreamGlobal<'WritableStreamDefaultWriter'>;
  interface WritableStreamDefaultController extends Lacking<Streams.WritableStreamDefaultController> {}
  var WritableStreamDefaultController: StreamGlobal<'WritableStreamDefaultController'>;
  interface TransformStream<I = any, O = any> extends Lacking<Streams.TransformStream<I, O>> {}
  var TransformStream: StreamGlobal<'TransformStream'>;
  interface TransformStreamDefaultController<O = any> extends Lacking<Streams.TransformStreamDefaultController<O>> {}
  var TransformStreamDefaultController: StreamGlobal<'TransformStreamDefaultController'>;
  interface ByteLengthQueuingStrategy extends Lacking<Streams.ByteLengthQueuingStrategy> {}
  var ByteLengthQueuingStrategy: StreamGlobal<'ByteLengthQueuingStrategy'>;
  interface CountQueuingStrategy extends Lacking<Streams.CountQueuingStrategy> {}
  var CountQueuingStrategy: StreamGlobal<'CountQueuingStrategy'>;
}
