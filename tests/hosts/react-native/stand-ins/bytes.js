// Byte handling for the stand-ins, which must not lean on the package under test.
import { fromByteArray, toByteArray } from 'base64-js';

export { fromByteArray as toBase64, toByteArray as fromBase64 };

function toLatin1(bytes) {
  let text = '';
  for (let start = 0; start < bytes.length; start += 4096)
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + 4096));
  return text;
}

export function fromText(text) {
  const binary = unescape(encodeURIComponent(text));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export const fromLatin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

/** The charset that a label names, of those that the stand-ins know. For any other it is UTF-8. */
export function charsetNamed(label = '') {
  if (/^(iso-8859-1|latin1|l1|cp819|csisolatin1)$/i.test(label)) return 'iso-8859-1';
  return /^windows-1251$/i.test(label) ? 'windows-1251' : 'utf-8';
}

/** `null` for bytes that are not valid in the charset. */
export function strictText(bytes, charset = 'utf-8') {
  if (charset === 'iso-8859-1') return toLatin1(bytes);
  if (charset === 'windows-1251')
    return Array.from(bytes, (byte) => String.fromCharCode(byte < 0xc0 ? byte : byte + 0x350)).join('');
  try {
    return decodeURIComponent(escape(toLatin1(bytes)));
  } catch {
    return null;
  }
}

/** A UTF-8 sequence of two, three or four bytes, which may be incomplete, or any other byte outside ASCII. */
const SEQUENCE = new RegExp(
  [
    /[\xc2-\xdf][\x80-\xbf]?/,
    /(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]?/,
    /(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{0,2}/,
    /[\x80-\xff]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** As Java's `String(bytes)`: U+FFFD for each longest run that could have begun a character. */
export const lossyText = (bytes) =>
  strictText(bytes) ?? toLatin1(bytes).replace(SEQUENCE, (run) => strictText(fromLatin1(run)) ?? '\ufffd');
