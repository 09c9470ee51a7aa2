/** Loads the Rust core when the classes first need it, and passes it the object that `src/platform/mod.rs` binds to. */

import { type Core, load } from '#fetch-core';
import { platform } from '#platform';
import { newBlob, readBlob, sliceBlob } from './blobs';
import { fetchAtLoad, hostDecoder, hostEncoder, isHostRequest } from '../base/host';
import type { Stream } from '../streams/class';
import { newStream, type Source } from '../streams/create';
import { teeStream } from '../streams/tee';
import { watchStream } from '../streams/watch';
import { bodyKind, formEntries } from './body-kind';
import { streamClass } from './stream-class';

/** A record of the core. The shim stores it and passes it back, but does not look inside. */
export type State = unknown[];

/** Functions that the core needs from `js/classes`. Each class adds its own as its module loads. */
export const bridge = {} as {
  convertHeaders(init: unknown): [pairs: string[][], own?: State];
  wrapRequest(state: State): object;
  unwrapRequest(value: unknown): State | undefined;
  wrapResponse(state: State): object;
};

export const hostFetch = (): typeof fetch | undefined => fetchAtLoad ?? platform.reactNative?.hostFetch();

let loaded: Core | undefined;

export function core(): Core {
  if (!loaded) {
    const exports = load();
    exports.start({
      ...bridge,
      bodyKind,
      formEntries,
      newStream: (...source: Source) => newStream(streamClass(), platform.addReadFastPath, ...source),
      teeStream: (stream: Stream) => teeStream(streamClass(), stream),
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
