/** Makes the `fetch` function for the main entry and for `install()`. The logic is in `src/api/fetch.rs`. */

import { platform } from '#platform';
import { core } from '../core/core';
import { markOwn } from '../base/own';
import type { Fetch, Options } from '../base/types';
import { nativeReaders } from './native-readers';
import { promising, requireArguments } from './webidl';

declare const NATIVE_BUILD: boolean;
if (NATIVE_BUILD) Object.assign(platform.reactNative?.readers ?? {}, nativeReaders);

export function createFetch(options?: Options): Fetch {
  // With no options to check, the core need not load before the first request.
  let converted: unknown = options === undefined ? undefined : core().convertOptions(options);
  function fetch(input: unknown, init: unknown = undefined): ReturnType<Fetch> {
    const given = arguments.length;
    return promising(() => {
      requireArguments(given, 1, 'fetch');
      return core().startFetch((converted ??= core().convertOptions(undefined)), input, init) as ReturnType<Fetch>;
    });
  }
  return markOwn(Object.defineProperty(fetch, 'name', { value: 'fetch' }));
}
