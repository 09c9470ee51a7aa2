/** Gives the rest of `js/native` access to React Native and its native modules, loading each only when it is needed. */

import type { BlobData } from '../base/native-blobs';

export interface NativeNetworking {
  addListener(name: string, listener: (event: unknown[]) => void): unknown;
  sendRequest(
    method: string,
    trackingName: string,
    url: string,
    headers: Record<string, string>,
    body: unknown,
    responseType: string,
    incremental: boolean,
    timeout: number,
    onId: (id: number) => void,
    withCredentials: boolean,
  ): void;
  abortRequest(id: number): void;
}

export interface FileReaderModule {
  /** iOS gives `null` for bytes that are not valid. */
  readAsText(data: BlobData, encoding: string): Promise<string | null>;
  readAsDataURL(data: BlobData): Promise<string>;
}

interface NativeModules {
  Networking: { sendRequest?: { _isMockFunction?: boolean } };
  FileReaderModule: FileReaderModule;
}

declare function require(name: 'react-native/Libraries/Blob/BlobManager'): BlobManager & { default?: BlobManager };
declare function require(name: 'react-native'): {
  Platform: { OS: string; constants?: { reactNativeVersion?: { major: number; minor: number } } };
  Networking: NativeNetworking;
  DeviceEventEmitter: { emit(name: string, event: unknown[]): void };
  TurboModuleRegistry?: { get<Name extends keyof NativeModules>(name: Name): NativeModules[Name] | null };
};

export const reactNative = (): ReturnType<typeof require> => require('react-native');

export interface BlobManager {
  createFromParts(parts: unknown[], options: object): Blob;
  createFromOptions(data: BlobData): Blob;
}

/** React Native's factory for blobs. It needs a deep import, and inside `try` Metro allows that to be missing. */
export function blobManager(): BlobManager | undefined {
  try {
    const exported = require('react-native/Libraries/Blob/BlobManager');
    return exported.default ?? exported;
  } catch {
    return undefined;
  }
}

export const { OS } = reactNative().Platform;
export const apple = OS === 'ios' || OS === 'macos';

let isReal: boolean | undefined;

/** Under Jest the native module is a mock that never answers. */
export function hasNetworking(): boolean {
  if (isReal === undefined) {
    const registry = reactNative().TurboModuleRegistry;
    const module = OS === 'web' ? undefined : registry ? registry.get('Networking') : reactNative().Networking;
    const send = module?.sendRequest;
    isReal = !!send && !('_isMockFunction' in send);
  }
  return isReal;
}

let fileReader: FileReaderModule | null | undefined;

export const fileReaderModule = (): FileReaderModule | null | undefined =>
  (fileReader ??= reactNative().TurboModuleRegistry?.get('FileReaderModule'));

/** A build from source has the version 0.0.0, and counts as new. */
function isBefore(minor: number): boolean {
  const version = reactNative().Platform.constants?.reactNativeVersion;
  return version?.major === 0 && version.minor > 0 && version.minor < minor;
}

/** From React Native 0.79, Android counts each uploaded byte twice: once alone, and again with its block. */
export const countsUploadsTwice = (): boolean => OS === 'android' && !isBefore(79);

/** Whether iOS may truncate a string at a NUL character. 0.89 is the oldest release that is known not to. */
export const cutsAtNul = (): boolean => isBefore(89);
