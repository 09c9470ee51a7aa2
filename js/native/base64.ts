/** Base64, in which all bytes cross to and from the native side. */

import { fromCodes, isNativeCode } from '../primitives';

declare function require(name: 'base64-js'): typeof import('base64-js');

export function toBase64(bytes: Uint8Array): string {
  return isNativeCode(globalThis.btoa) ? btoa(fromCodes(bytes)) : require('base64-js').fromByteArray(bytes);
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return require('base64-js').toByteArray(text) as Uint8Array<ArrayBuffer>;
}
