// A stand-in for React Native's blobs, for the soak test. As on a device, native memory is freed by `close()`, or when
// the last `Blob` on it is collected. Memory that never got a `Blob` is never freed.
import { Buffer } from 'node:buffer';

export function nativeBlobs() {
  /** By id: the bytes, the number of open `Blob`s, and a weak reference to the collector that they share. */
  const entries = new Map();
  let ids = 0;

  /** Stores bytes as the native side does, and gives what it would send to JavaScript. */
  function store(bytes) {
    const blobId = `BLOB-${++ids}`;
    entries.set(blobId, { bytes, open: 0 });
    return { blobId, offset: 0, size: bytes.length };
  }

  function bytesOf({ blobId, offset, size }) {
    if (!entries.has(blobId)) throw new Error('The specified blob is invalid');
    return entries.get(blobId).bytes.subarray(offset, offset + size);
  }

  function register(data) {
    const __collector = data.__collector ?? {};
    const entry = entries.get(data.blobId);
    if (entry) Object.assign(entry, { open: entry.open + 1, collector: new WeakRef(__collector) });
    return { ...data, __collector };
  }

  class Blob {
    constructor(parts = [], { type = '' } = {}) {
      const chunks = parts.map((part) => (part instanceof Blob ? bytesOf(part.data) : Buffer.from(String(part))));
      this.data = register({ ...store(Buffer.concat(chunks)), type });
    }
    get data() {
      if (!this._data) throw new Error('Blob has been closed and is no longer available');
      return this._data;
    }
    set data(data) {
      this._data = data;
    }
    get size() {
      return this.data.size;
    }
    get type() {
      return this.data.type ?? '';
    }
    slice(start = 0, end = this.size, type = '') {
      const slice = Object.create(Blob.prototype);
      slice.data = register({ ...this.data, offset: this.data.offset + start, size: end - start, type });
      return slice;
    }
    close() {
      const entry = entries.get(this.data.blobId);
      if (entry && --entry.open === 0) entries.delete(this.data.blobId);
      this.data = null;
    }
  }

  const FileReaderModule = {
    readAsText: async (data) => bytesOf(data).toString(),
    readAsDataURL: async (data) => `data:application/octet-stream;base64,${bytesOf(data).toString('base64')}`,
  };

  /** The blobs that are still in native memory. Collect garbage first. */
  function count() {
    for (const [id, { collector }] of entries) {
      if (collector && !collector.deref()) entries.delete(id);
    }
    return entries.size;
  }

  return { Blob, FileReaderModule, store, count };
}
