/** Holds the start of an event until the rest arrives, so that the core need not keep it in linear memory. */

export type Bytes = Uint8Array<ArrayBuffer>;

/** `PendingBytes` in `crates/resume/src/sys.rs`, which documents its members. */
export class PendingBytes {
  length = 0;
  private chunks: Bytes[] = [];

  push(chunk: Bytes): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  copy(bounds: Uint32Array): Bytes {
    let size = 0;
    for (let index = 0; index < bounds.length; index += 2) size += bounds[index + 1]! - bounds[index]!;
    const copy = new Uint8Array(size);
    for (let index = 0, offset = 0; index < bounds.length; index += 2) {
      offset += this.copyRange(bounds[index]!, bounds[index + 1]!, copy, offset);
    }
    return copy;
  }

  /** Returns the number of bytes copied. It searches from the end, where the range nearly always is. */
  private copyRange(start: number, end: number, target: Bytes, offset: number): number {
    for (let index = this.chunks.length - 1, chunkEnd = this.length; chunkEnd > start; index--) {
      const chunk = this.chunks[index]!;
      const chunkStart = chunkEnd - chunk.length;
      const from = Math.max(start, chunkStart);
      if (from < end) target.set(chunk.subarray(from - chunkStart, end - chunkStart), offset + from - start);
      chunkEnd = chunkStart;
    }
    return end - start;
  }

  discard(count: number): void {
    if (count === 0) return;
    this.length -= count;
    let whole = 0;
    for (; whole < this.chunks.length && count >= this.chunks[whole]!.length; whole++) {
      count -= this.chunks[whole]!.length;
    }
    this.chunks = this.chunks.slice(whole);
    if (count > 0) this.chunks[0] = this.chunks[0]!.subarray(count);
  }
}
