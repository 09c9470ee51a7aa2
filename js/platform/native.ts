/** The `#platform` of the React Native build. It collects what `js/native` provides for the shim and the core. */

import { fromBase64 } from '../native/base64';
import * as blobs from '../native/blob/blobs';
import { bytesBlob, isBlobLike, isBytesBlob } from '../native/blob/bytes-blob';
import { alwaysInflates, expoFetch, fetchAtLoad, markAsExpos } from '../native/expo/fetch';
import { expoBodyOf } from '../native/expo/body';
import { extendClasses } from '../native/extend';
import { apple, countsUploadsTwice, hasNetworking, OS } from '../native/modules';
import { networking } from '../native/networking/networking';
import { crossesWhole, newNativeBlob } from '../native/blob/new-blob';
import { readers } from '../native/readers';
import { whenStored } from '../native/blob/store';
import { isDevelopment, warnOnce } from '../native/warnings';
import { hasBlobs, isNativeBlob } from '../base/native-blobs';
import { isOwn } from '../base/own';
import { addReadFastPath } from '../streams/read-fast-path';
import type { Platform } from './types';

declare function require(name: 'web-streams-polyfill'): typeof import('web-streams-polyfill');

/** Used under a test runner: calls whichever global `fetch` or mock exists at the time of the request. */
function testFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const fetch = isOwn(globalThis.fetch) ? fetchAtLoad : globalThis.fetch;
  if (!fetch)
    throw new TypeError('React Native has no real Networking here, and there is no other fetch. Pass hostFetch');
  return fetch(input, init);
}

export const platform: Platform = {
  reactNative: {
    android: OS === 'android',
    apple,
    countsUploadsTwice,
    isDevelopment,
    warnOnce,
    location: () => globalThis.location?.href ?? globalThis.location?.origin,
    hasNetworking,
    networking,
    fromBase64,
    hasBlobs,
    adopt: blobs.adopt,
    isNativeBlob,
    mustClose: (chunk) => isBytesBlob(chunk) || isNativeBlob(chunk),
    isBlobLike,
    crossesWhole,
    newNativeBlob,
    readNativeBlob: blobs.readNativeBlob,
    whenStored,
    openFile: blobs.openFile,
    storeBytes: blobs.storeBytes,
    bytesBlob,
    readers,
    extendBlobs: extendClasses,
    hostFetch: () => (hasNetworking() ? expoFetch : testFetch),
    markAsExpos,
    expoBodyOf,
    alwaysInflates,
  },
  addReadFastPath,
  streams: () => require('web-streams-polyfill'),
};
