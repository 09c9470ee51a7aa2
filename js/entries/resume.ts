/** `rill-fetch/resume`: a `fetch` whose response bodies continue across lost connections. */

import { fetch as defaultFetch } from 'rill-fetch';
import type { Fetch, StreamingResponse } from '../base/types';
import { Call, type Options, settingsOf } from '../resume/call';
import { core } from '../resume/core';
import type { ResumeOptions } from '../resume/types';
import { checkAppState } from '../retry/app-state';
import { checkConnectivity } from '../retry/network';

export type * from '../resume/types';

/**
 * Creates a `fetch` that reconnects when a connection is lost or goes silent. A response's body delivers each byte
 * once and in order, or fails with a `TypeError`.
 *
 * @throws a `TypeError` if an option is not valid.
 * @example
 * const fetch = createResumableFetch({ stallTimeout: 30_000, isLast: (event) => event.data === '[DONE]' });
 * const response = await fetch('https://example.com/feed', { headers: { Accept: 'text/event-stream' } });
 */
export function createResumableFetch(options?: ResumeOptions): Fetch {
  if (typeof (options ?? {}) !== 'object') throw new TypeError('createResumableFetch takes an object of options');
  const own = { ...options, fetch: options?.fetch ?? defaultFetch } as Options;
  for (const name of ['fetch', 'reconnect', 'isLast', 'onState', 'onEnd'] as const) {
    if (typeof (own[name] ?? defaultFetch) !== 'function') throw new TypeError(`${name} must be a function`);
  }
  if (!/^(boolean|function)$/.test(typeof (own.idempotent ?? false))) {
    throw new TypeError('idempotent must be a boolean or a function');
  }
  checkAppState(own.appState);
  checkConnectivity(own.connectivity);
  core().checkOptions(settingsOf(own));
  return async (input, init) => new Call(own, input, init).start() as Promise<StreamingResponse>;
}
