/**
 * Lets React Native's `FileReader` read a bytes blob (see `bytes-blob.ts`). Called by `install()`, through `extend.ts`.
 */

import type { Replace } from '../../base/host';
import { toBase64 } from '../base64';
import { bytesOf, isBytesBlob } from './bytes-blob';
import { readers } from '../readers';

/** The private members of React Native's `FileReader` that are needed to finish a read. */
interface Reader extends FileReader {
  _aborted: boolean;
  _error: unknown;
  _result: unknown;
  _setReadyState(state: number): void;
}

type Convert = (bytes: Uint8Array, blob: Blob, label?: string) => unknown;

const [LOADING, DONE] = [1, 2];

/**
 * Picks the encoding from the BOM, then the label, then the type's charset, and otherwise uses UTF-8. See
 * https://w3c.github.io/FileAPI/#blob-package-data.
 */
const toText: Convert = (bytes, blob, label) => {
  const boms: Record<string, string> = { '239,187': 'utf-8', '254,255': 'utf-16be', '255,254': 'utf-16le' };
  const fromBom = bytes[0] === 239 && bytes[2] !== 191 ? undefined : boms[bytes.subarray(0, 2).join()];
  for (const each of [fromBom, label, /;\s*charset="?([^";]+)/i.exec(blob.type)?.[1]]) {
    try {
      if (each) return readers.decode(bytes, each);
    } catch {
      // An unknown label is skipped.
    }
  }
  return readers.decode(bytes, 'utf-8');
};

const READS: Record<string, Convert> = {
  readAsArrayBuffer: (bytes) => bytes.buffer,
  readAsText: toText,
  readAsDataURL: (bytes, blob) => `data:${blob.type || 'application/octet-stream'};base64,${toBase64(bytes)}`,
};

/** Each reader's latest read of a bytes blob. Any earlier read was aborted, and must not fire events. */
const latest = new WeakMap<Reader, object>();

const readingBytes = (convert: Convert) => (original: (...given: unknown[]) => void) =>
  function (this: Reader, blob: unknown, label?: string): void {
    const isOurs = isBytesBlob(blob);
    if (this.readyState === LOADING && (isOurs || latest.has(this))) {
      throw Object.assign(new Error('This FileReader is reading already'), { name: 'InvalidStateError' });
    }
    latest.delete(this);
    if (!isOurs) return original.call(this, blob, label);
    const read = Promise.resolve(bytesOf(blob)).then((bytes) => convert(bytes, blob, label));
    const end = (field: '_result' | '_error') => (value: unknown) => {
      if (latest.get(this) !== read || this.readyState !== LOADING) return;
      // Older React Native relies on this flag to ignore an aborted read of a native blob, so it is restored below.
      const { _aborted } = this;
      Object.assign(this, { _aborted: false, [field]: value });
      this._setReadyState(DONE);
      if (latest.has(this)) this._aborted = _aborted;
    };
    latest.set(this, read);
    read.then(end('_result'), end('_error'));
    Object.assign(this, { _error: null, _result: null });
    this._setReadyState(LOADING);
  };

export function extendFileReader(replace: Replace): void {
  const prototype = globalThis.FileReader?.prototype;
  if (!prototype || !('_setReadyState' in prototype)) return;
  for (const [name, convert] of Object.entries(READS)) replace(prototype, name, readingBytes(convert));
}
