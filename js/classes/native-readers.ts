/**
 * Implements `js/native/readers.ts`, through which the React Native layer uses these classes without importing them.
 */

import type { readers } from '../native/readers';
import { core } from '../core/core';
import { TextDecoder } from './codec';
import { Response } from './response';
import { promising } from './webidl';

let fileOptions: unknown;

export const nativeReaders: typeof readers = {
  toResponse: (body) => new Response(body) as unknown as globalThis.Response,
  encode: (text) => core().encodeText(text),
  decode(bytes, label) {
    try {
      return new TextDecoder(label).decode(bytes);
    } catch {
      return new globalThis.TextDecoder(label).decode(bytes);
    }
  },
  fetchFile: (uri) =>
    promising(() => {
      fileOptions ??= core().convertOptions({ transport: 'react-native', textStreaming: false });
      return core().fetchFile(fileOptions, uri) as Promise<globalThis.Response>;
    }),
};
