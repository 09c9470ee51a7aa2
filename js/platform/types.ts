/** The interface that each build's `#platform` module implements. */

import type { Replace } from '../base/host';
import type { readers } from '../native/readers';
import type { NativeBlob } from '../base/native-blobs';
import type { Networking } from '../native/networking/networking';
import type { addReadFastPath } from '../streams/read-fast-path';

/**
 * What the shim and the core need from React Native. `src/platform/native.rs` documents the members that the core
 * calls.
 */
export interface ReactNative {
  readonly android: boolean;
  readonly apple: boolean;
  countsUploadsTwice(): boolean;
  isDevelopment(): boolean;
  warnOnce(warning: number, subject: string): void;
  location(): string | undefined;

  hasNetworking(): boolean;
  networking(): Networking;
  hostFetch(): typeof fetch | undefined;
  markAsExpos(fetch: object): void;
  expoBodyOf(response: unknown): object | undefined;
  alwaysInflates(): boolean;
  fromBase64(text: string): Uint8Array;

  hasBlobs(): boolean;
  adopt(data: unknown): Blob | Uint8Array;
  isNativeBlob(value: unknown): value is NativeBlob;
  isBlobLike(value: unknown): boolean;
  mustClose(chunk: unknown): boolean;
  crossesWhole(text: string): boolean;
  newNativeBlob(parts: unknown[], type: string, name?: string): Blob;
  /**
   * Returns `undefined` if the native module is unavailable. Resolves to `null` if iOS cannot decode the blob as text.
   */
  readNativeBlob(blob: NativeBlob, asText: boolean): Promise<ArrayBuffer | string | null> | undefined;
  whenStored(chunks: unknown[]): Promise<unknown>;
  openFile(uri: string): Promise<Blob>;
  storeBytes(bytes: Uint8Array, type: string): Promise<Blob> | undefined;
  bytesBlob(parts: unknown[], type: string, name?: string): Blob;
  readonly readers: typeof readers;
  extendBlobs(replace: Replace): void;
}

/** What differs between the package's builds. The build picks one file of this folder as `#platform`. */
export interface Platform {
  reactNative?: ReactNative;
  addReadFastPath?: typeof addReadFastPath;
  /** The stream classes for a host that has none. */
  streams?: () => Record<string, unknown>;
}
