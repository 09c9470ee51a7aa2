/**
 * Delivers the ordinary chunks of a stream without calling into the core, which on Hermes would double their cost.
 * `networking.ts` and the Expo body offer it each event first.
 *
 * The core attaches it when chunks need no check other than their size (`src/transfer/fast_path.rs`). Text then goes
 * straight to a waiting reader, or is held for the next read. Any other event detaches it, which returns the count and
 * the held text to the core.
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
  /** Called with the count so far (excluding the held text), the held text, and its size. */
  detach: (state: [number, string, number]) => void;
  /** How much text may be held for the next read. */
  room: number;
}

export class EventFastPath {
  /** The last non-empty chunk of text before the current one. */
  previous: string | undefined;

  private attachment: Attachment | undefined;
  private isWanted = false;
  private waiting = '';
  private waitingSize = 0;
  /** How much has been received: bytes on iOS and macOS, which count them, and characters elsewhere. */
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

  /** Returns false if the core must handle this chunk. `count` is iOS's count of the bytes so far. */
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

  /** Like `take`, for Expo's bytes. They are never held, so this succeeds only if a read is pending. */
  takeBytes(bytes: Uint8Array<ArrayBuffer>): boolean {
    const { attachment } = this;
    const size = bytes.length;
    if (!attachment || !this.isWanted || size === 0) return false;
    this.count += size;
    this.isWanted = false;
    attachment.sink.enqueue(bytes);
    return true;
  }

  /** Called after every chunk of text, whether this class or the core handled it. */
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
