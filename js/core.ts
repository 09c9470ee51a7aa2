/** Loads the Rust core at first use, and hands it the bridge that `src/platform/mod.rs` binds to. */

import { type Core, load } from '#fetch-core';
import { platform } from '#platform';
import { newBlob, readBlob, sliceBlob } from './blobs';
import { hostDecoder, hostEncoder, hostFetch, isHostRequest } from './host';
import { newStream } from './streams/create';
import { teeStream } from './streams/tee';
import { watchStream } from './streams/watch';
import { bodyKind, formEntries, type State } from './webidl';

/** Each class adds its part as it is defined. */
export const bridge = {} as {
  convertHeaders(init: unknown): [pairs: string[][], own?: State];
  wrapRequest(state: State): object;
  unwrapRequest(value: unknown): State | undefined;
  wrapResponse(state: State): object;
};

let loaded: Core | undefined;

export function core(): Core {
  if (!loaded) {
    const exports = load();
    exports.start({
      ...bridge,
      bodyKind,
      formEntries,
      newStream,
      teeStream,
      watchStream,
      newBlob,
      readBlob,
      sliceBlob,
      encoder: hostEncoder(),
      decoder: hostDecoder(),
      hostFetch: hostFetch(),
      isHostRequest,
      reactNative: platform.reactNative,
    });
    loaded = exports;
  }
  return loaded;
}
