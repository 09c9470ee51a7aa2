/**
 * `TextEncoder`, `TextDecoder` and their streams, which `install()` adds to hosts that lack them. The logic is in
 * `src/api/codec.rs`.
 */

import { core } from '../core/core';
import { markOwn } from '../base/own';
import { tagOf, toText, viewBytes } from '../base/primitives';
import { Brand, defineInterface, type State } from './webidl';

const decoders = new Brand('TextDecoder');

export class TextEncoder {
  get encoding(): string {
    return 'utf-8';
  }

  encode(input: unknown = ''): Uint8Array {
    return core().encodeText(toText(input));
  }

  encodeInto(input: unknown, destination: Uint8Array): TextEncoderEncodeIntoResult {
    const [bytes, read] = core().encodePrefix(toText(input), destination.length) as [Uint8Array, number];
    destination.set(bytes);
    return { read, written: bytes.length };
  }
}

export class TextDecoder {
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;

  constructor(label: unknown = 'utf-8', options?: TextDecoderOptions | null) {
    this.fatal = !!options?.fatal;
    this.ignoreBOM = !!options?.ignoreBOM;
    const [state, encoding] = core().newDecoder(toText(label), this.fatal, this.ignoreBOM) as [State, string];
    this.encoding = encoding;
    decoders.attach(this, state);
  }

  decode(input: ArrayBuffer | ArrayBufferView = new Uint8Array(0), options?: TextDecodeOptions | null): string {
    if (!ArrayBuffer.isView(input) && !tagOf(input).endsWith('ArrayBuffer')) {
      throw new TypeError('decode needs an ArrayBuffer or a view on one');
    }
    return core().decodeBytes(decoders.of(this), viewBytes(input), !!options?.stream) as string;
  }
}

/** A pair of streams that passes each chunk through `step`, and calls it once more at the end. */
class CodecStream<I, O extends { length: number }> {
  readonly encoding = 'utf-8';
  readonly readable: ReadableStream<O>;
  readonly writable: WritableStream<I>;

  constructor(step: (chunk: I | undefined, last: boolean) => O) {
    const emit = (controller: TransformStreamDefaultController<O>, output: O): void => {
      if (output.length > 0) controller.enqueue(output);
    };
    ({ readable: this.readable, writable: this.writable } = new TransformStream<I, O>({
      transform: (chunk, controller) => emit(controller, step(chunk, false)),
      flush: (controller) => emit(controller, step(undefined, true)),
    }));
  }
}

export class TextDecoderStream extends CodecStream<ArrayBuffer | ArrayBufferView, string> {
  constructor(label?: string, options?: TextDecoderOptions) {
    const decoder = new globalThis.TextDecoder(label, options);
    super((chunk, last) => decoder.decode(chunk, { stream: !last }));
    Object.assign(this, { encoding: decoder.encoding, fatal: decoder.fatal, ignoreBOM: decoder.ignoreBOM });
  }
}

export class TextEncoderStream extends CodecStream<unknown, Uint8Array> {
  constructor() {
    const encoder = new TextEncoder();
    let held = '';
    super((chunk, last) => {
      const text = last ? held : held + toText(chunk);
      // Hold back a trailing high surrogate until the next chunk brings its other half.
      held = !last && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      return encoder.encode(text.slice(0, text.length - held.length));
    });
  }
}

export const codecs = { TextEncoder, TextDecoder, TextEncoderStream, TextDecoderStream };
for (const [name, Class] of Object.entries(codecs)) defineInterface(markOwn(Class), name);
