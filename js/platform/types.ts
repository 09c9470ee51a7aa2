/** What `src/platform/mod.rs` needs of React Native. */
export interface ReactNative {
  readonly ios: boolean;
  networking(): unknown;
  hasBlobs(): boolean;
  adopt(data: unknown): Blob | Uint8Array;
  isNativeBlob(blob: unknown): boolean;
  /** `undefined` where the native module cannot be had. iOS resolves to `null` for invalid UTF-8. */
  readText(blob: Blob): Promise<string | null> | undefined;
  bytesBlob(bytes: Uint8Array, type: string, name?: string): Blob;
}

/** What differs between the package's builds. The build picks one file of this folder as `#platform`. */
export interface Platform {
  reactNative?: ReactNative;
  /** The stream classes for a host that has none. */
  streams?: () => Record<string, unknown>;
}
