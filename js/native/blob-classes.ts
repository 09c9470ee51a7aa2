/** What `install()` adds to React Native's `Blob`, `File` and `FileReader`: readers, and blobs of bytes. */

import type { Replace } from '../base/host';
import { hasBlobs } from '../base/native-blobs';
import { toText } from '../base/primitives';
import { toBase64 } from './base64';
import { fitsNativeBlob, withOwnName } from './blobs';
import { bytesBlob, isBytesBlob, readers } from './bytes-blob';

type Constructor = new (...given: unknown[]) => Blob;

/** The part of React Native's `FileReader` by which a read ends. */
interface Reader {
  _aborted: boolean;
  _error: unknown;
  _result: unknown;
  _setReadyState(state: number): void;
}

const [LOADING, DONE] = [1, 2];

/** A proxy has the class's own prototype, so native blobs stay `instanceof Blob`. */
function takingBytes(Class: Constructor, isFile: boolean): Constructor {
  return new Proxy(Class, {
    construct(_, given: unknown[], Subclass) {
      const [parts, name] = given;
      if (!Array.isArray(parts) || parts.every(fitsNativeBlob)) {
        const native = Reflect.construct(Class, given, Subclass) as File;
        return isFile && Subclass.prototype === Class.prototype ? withOwnName(native) : native;
      }
      const options = given[isFile ? 2 : 1] as FilePropertyBag | undefined;
      const blob = bytesBlob(parts, options?.type ?? '', isFile ? toText(name) : undefined, options?.lastModified);
      return Object.setPrototypeOf(blob, Subclass.prototype as object) as Blob;
    },
  });
}

const READS: Record<string, (blob: Blob) => Promise<unknown>> = {
  readAsArrayBuffer: (blob) => blob.arrayBuffer(),
  readAsText: (blob) => blob.text(),
  readAsDataURL: (blob) => blob.bytes().then((bytes) => `data:${blob.type || 'application/octet-stream'};base64,${toBase64(bytes)}`),
};

function readingBytes(original: (...given: unknown[]) => void, read: (blob: Blob) => Promise<unknown>): unknown {
  return function (this: Reader, blob: unknown, encoding?: string): void {
    // For another encoding, the original meets the blob's own error.
    if (!isBytesBlob(blob) || !/^utf-?8$/i.test(encoding ?? 'utf8')) return original.call(this, blob, encoding);
    const end = (field: '_result' | '_error') => (value: unknown) => {
      if (this._aborted) return;
      this[field] = value;
      this._setReadyState(DONE);
    };
    Object.assign(this, { _aborted: false, _error: null, _result: null });
    this._setReadyState(LOADING);
    read(blob).then(end('_result'), end('_error'));
  };
}

export function extendBlobs(replace: Replace): void {
  // These come first, since the undo must put back the lazy globals as they were before anything read them.
  replace(globalThis, 'Blob', (Class: Constructor) => (hasBlobs() ? takingBytes(Class, false) : Class));
  if (!hasBlobs()) return;
  replace(globalThis, 'File', (Class?: Constructor) => Class && takingBytes(Class, true));
  replace(globalThis, 'FileReader', (Class: unknown) => Class);
  for (const Class of [Blob, globalThis.File]) if (Class) replace(Class.prototype, 'constructor', () => Class);

  for (const name of ['arrayBuffer', 'bytes', 'text', 'stream'] as const) {
    function read(this: Blob): unknown {
      const response = readers.toResponse(this);
      return name === 'stream' ? response.body : response[name]();
    }
    replace(Blob.prototype, name, (existing: unknown) => existing ?? read);
  }
  const prototype = globalThis.FileReader?.prototype;
  if (!prototype || !('_setReadyState' in prototype)) return;
  for (const [name, read] of Object.entries(READS)) {
    replace(prototype, name, (original: () => void) => readingBytes(original, read));
  }
}
