import { fetch as defaultFetch } from 'rill-fetch';
import type { Fetch, StreamingResponse } from '../base/types';
import { Call, type Options, settingsOf } from '../resume/call';
import { core } from '../resume/core';
import type { ResumeOptions } from '../resume/types';
import { checkConnectivity } from '../retry/network';

export type * from '../resume/types';

/**
 * A `fetch` whose response bodies go on across lost and silent connections. It throws at once for an
 * option that is not valid.
 */
export function createResumableFetch(options?: ResumeOptions): Fetch {
  if (typeof (options ?? {}) !== 'object') throw new TypeError('createResumableFetch takes an object of options');
  const own = { ...options, fetch: options?.fetch ?? defaultFetch } as Options;
  for (const name of ['fetch', 'reconnect', 'isLast', 'onState'] as const) {
    if (typeof (own[name] ?? defaultFetch) !== 'function') throw new TypeError(`${name} must be a function`);
  }
  if (own.appState && typeof own.appState.addEventListener !== 'function') {
    throw new TypeError("appState must be React Native's AppState");
  }
  checkConnectivity(own.connectivity);
  core().checkSettings(settingsOf(own));
  return async (input, init) => new Call(own, input, init).start() as Promise<StreamingResponse>;
}
