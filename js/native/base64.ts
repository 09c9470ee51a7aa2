/**
 * Base64, which React Native uses for all bytes that pass between JavaScript and native code. Used for request bodies,
 * responses and blobs.
 */

import { fromCodes, isNativeCode, toCodes } from '../base/primitives';

declare function require(name: 'base64-js'): typeof import('base64-js');

export function toBase64(bytes: Uint8Array): string {
  return isNativeCode(globalThis.btoa) ? btoa(fromCodes(bytes)) : require('base64-js').fromByteArray(bytes);
}

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** For text shorter than this, building the lookup table would take longer than it saves. */
const LARGE = 16 * 1024;

/** Maps two base64 characters, read as one little-endian 16-bit number, to their twelve bits. `=` gives zeros. */
let pairTable: Uint16Array | undefined;

function makePairTable(): Uint16Array {
  const table = new Uint16Array(0x8000);
  const codes = toCodes(`${DIGITS}=`);
  codes.forEach((first, high) => {
    codes.forEach((second, low) => {
      table[first | (second << 8)] = ((high & 63) << 6) | (low & 63);
    });
  });
  return table;
}

/** Hermes reads a typed array much faster than a string, so this is faster than a loop over the result of `atob`. */
function decodePairs(text: string): Uint8Array<ArrayBuffer> {
  const table = (pairTable ??= makePairTable());
  const pairs = new Uint16Array(new TextEncoder().encode(text).buffer);
  const padding = text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0;
  const size = (text.length / 4) * 3 - padding;
  const bytes = new Uint8Array(size);
  // A write past the end does nothing, which takes care of the padding.
  for (let from = 0, to = 0; to < size; from += 2, to += 3) {
    const bits = ((table[pairs[from] as number] as number) << 12) | (table[pairs[from + 1] as number] as number);
    bytes[to] = bits >> 16;
    bytes[to + 1] = bits >> 8;
    bytes[to + 2] = bits;
  }
  return bytes;
}

/** The text must be valid and padded. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  if (text.length >= LARGE && isNativeCode(globalThis.TextEncoder?.prototype.encode)) return decodePairs(text);
  return require('base64-js').toByteArray(text) as Uint8Array<ArrayBuffer>;
}
