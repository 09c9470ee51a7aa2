/** Tells the core which member of the `BodyInit` union a value is. Called from `src/body/outgoing/extract.rs`. */

import { platform } from '#platform';
import { isObject, tagOf } from '../base/primitives';

/** In the order of `Source` in `src/body/outgoing/extract.rs`. */
const enum BodyKind {
  String,
  Bytes,
  Blob,
  FormData,
  SearchParams,
  Stream,
  Uri,
}

/** The tag recognises objects from another realm, and `instanceof` recognises React Native's, which have no tag. */
function isA(value: object, tag: string, name: string): boolean {
  const Class = (globalThis as Record<string, unknown>)[name];
  return tag === name || (typeof Class === 'function' && value instanceof Class);
}

export function bodyKind(value: unknown): BodyKind {
  if (!isObject(value)) return BodyKind.String;
  const tag = tagOf(value);
  if (ArrayBuffer.isView(value) || tag === 'ArrayBuffer') {
    const buffer = ArrayBuffer.isView(value) ? value.buffer : value;
    if ((buffer as { resizable?: boolean }).resizable) throw new TypeError('A body cannot be a resizable ArrayBuffer');
    return BodyKind.Bytes;
  }
  const native = platform.reactNative;
  // Check this before blobs: expo-file-system's `File` looks like a blob, but native code can read it by its `uri`.
  if (native && typeof (value as { uri?: unknown }).uri === 'string' && !native.isNativeBlob(value))
    return BodyKind.Uri;
  if (isA(value, tag, 'Blob') || tag === 'File' || native?.isBlobLike(value)) return BodyKind.Blob;
  if (isA(value, tag, 'FormData')) return BodyKind.FormData;
  if (isA(value, tag, 'URLSearchParams')) return BodyKind.SearchParams;
  if (typeof (value as ReadableStream).getReader === 'function' && 'locked' in value) return BodyKind.Stream;
  return BodyKind.String;
}

/** React Native's `FormData` is not iterable, and its `getParts` loses blobs. */
export const formEntries = (form: FormData & { _parts?: unknown[] }): unknown[] =>
  Array.from((platform.reactNative && form._parts) || (form as unknown as Iterable<unknown>));
