import { bytesBlob } from './bytes-blob';
import type { Platform, ReactNative } from './types';

// `require`, so that nothing loads before it is needed. Only React Native's public entry is used.
declare function require(name: 'react-native'): {
  Platform: { OS: string };
  Networking: unknown;
  TurboModuleRegistry?: { get(name: string): { readAsText?(data: BlobData, encoding: string): Promise<string | null> } | null };
};
declare function require(name: 'base64-js'): typeof import('base64-js');
declare function require(name: 'web-streams-polyfill'): typeof import('web-streams-polyfill');

interface BlobData {
  blobId: string;
  size: number;
  type?: string | null;
}
type NativeBlob = Blob & { data: BlobData };

const { OS } = require('react-native').Platform;

const reactNative: ReactNative = {
  ios: OS === 'ios',

  networking() {
    // Loading this lazy global is what registers the native handler for blobs. The result is used so
    // that no minifier drops the read.
    if (typeof XMLHttpRequest !== 'function') console.warn('rill-fetch: React Native has not set up XMLHttpRequest');
    return require('react-native').Networking;
  },

  hasBlobs: () => typeof Blob === 'function' && 'data' in Blob.prototype,

  adopt(data) {
    if (typeof data === 'string') return require('base64-js').toByteArray(data);
    // `slice` registers the native memory for release, which otherwise takes a deep import.
    const { size, type, ...rest } = data as BlobData;
    const shell = Object.create(Blob.prototype) as NativeBlob;
    shell.data = data as BlobData;
    const blob = shell.slice(0, size, type ?? '') as NativeBlob;
    Object.assign(blob.data, rest);
    return blob;
  },

  isNativeBlob(blob) {
    try {
      return typeof (blob as NativeBlob).data.blobId === 'string';
    } catch {
      return false;
    }
  },

  // `FileReader` makes this one call, amid events that cost more than it does.
  readText: (blob) => require('react-native').TurboModuleRegistry?.get('FileReaderModule')?.readAsText?.((blob as NativeBlob).data, 'UTF-8'),

  bytesBlob,
};

export const platform: Platform = {
  reactNative: OS === 'web' ? undefined : reactNative,
  streams: () => require('web-streams-polyfill'),
};
