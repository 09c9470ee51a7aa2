/**
 * The usual event of a stream, without a call into the core, which on Hermes would double its cost.
 *
 * The core lends a stream whose pieces need no check but their count. Text then goes from the event to the
 * reader, or waits here for the next read. Anything else hands the stream back, with what is waiting.
 * `src/transfer/fast_path.rs` is the other side.
 */

import { isNativeCode } from '../base/primitives';
import type { Sink } from '../streams/read-fast-path';
import { apple } from './modules';
import { readers } from './readers';

type Encode = (text: string) => Uint8Array<ArrayBuffer>;
let encode: Encode;

function findEncode(): Encode {
  const method = globalThis.TextEncoder?.prototype.encode;
  return (isNativeCode(method) ? method.bind(new TextEncoder()) : readers.encode) as Encode;
}

interface Attachment {
  sink: Sink;
  corePull: () => void;
  /** Takes the count so far, without the text that is waiting, then that text and its size. */
  detach: (state: [number, string, number]) => void;
  /** The most text that may wait here. */
  room: number;
}

export class EventFastPath {
  /** The last piece with text, before the one in hand. */
  previous: string | undefined;

  private attachment: Attachment | undefined;
  private isWanted = false;
  private waiting = '';
  private waitingSize = 0;
  /** In bytes on Apple's platforms, which count them, and elsewhere in characters. */
  private count = 0;

  attach(sink: Sink, isWanted: boolean, count: number, room: number, detach: Attachment['detach']): void {
    encode ??= findEncode();
    this.attachment = { sink, corePull: sink.demand.pull, detach, room };
    this.isWanted = isWanted;
    this.count = count;
    sink.demand.pull = () => {
      const { waiting } = this;
      this.isWanted = !waiting;
      if (!waiting) return;
      this.waiting = '';
      this.waitingSize = 0;
      sink.enqueue(encode(waiting));
    };
  }

  /** Returns whether the piece has been dealt with. `count` is Apple's count of the bytes so far. */
  take(text: string, count: number): boolean {
    const { attachment } = this;
    if (!attachment || !text) return false;
    const size = apple ? count - this.count : text.length;
    const bytes = this.isWanted || size !== text.length ? encode(text) : undefined;
    if (apple && bytes && bytes.length !== size) return false;
    if (!this.isWanted && this.waitingSize + size > attachment.room) return false;
    this.count += size;
    if (bytes && this.isWanted) {
      this.isWanted = false;
      attachment.sink.enqueue(bytes);
    } else {
      this.waiting += text;
      this.waitingSize += size;
    }
    return true;
  }

  /** The same for Expo's bytes, which never wait here. */
  takeBytes(bytes: Uint8Array<ArrayBuffer>): boolean {
    const { attachment } = this;
    const size = bytes.length;
    if (!attachment || !this.isWanted || size === 0) return false;
    this.count += size;
    this.isWanted = false;
    attachment.sink.enqueue(bytes);
    return true;
  }

  /** Follows every piece, whoever dealt with it. */
  note(text: string): void {
    if (text) this.previous = text;
  }

  detach(): void {
    const { attachment, waiting, waitingSize } = this;
    if (!attachment) return;
    this.attachment = undefined;
    this.waiting = '';
    this.waitingSize = 0;
    attachment.sink.demand.pull = attachment.corePull;
    attachment.detach([this.count - waitingSize, waiting, waitingSize]);
    if (this.isWanted) attachment.corePull();
  }
}
