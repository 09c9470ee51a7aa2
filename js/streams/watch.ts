/**
 * Detects whether a stream has been disturbed, for `bodyUsed`. The Streams standard has no way to ask. Called by the
 * core.
 */

import { HostResponse } from '../base/host';
import { asyncIterator, hide, type Stream } from './class';

/** Uses the polyfill's own flag, or else a host `Response` around the stream, or else wraps the stream's methods. */
export function watchStream(stream: Stream): () => boolean {
  if (typeof stream._disturbed === 'boolean') return () => stream._disturbed as boolean;
  if (HostResponse) {
    try {
      // A `Response` neither locks nor reads its stream, and its `bodyUsed` shows whether anything else has.
      const witness = new HostResponse(stream);
      if (witness.body === stream) return () => witness.bodyUsed;
    } catch {
      if (!stream.locked) return () => true;
    }
  }
  return watchCalls(stream);
}

function watchCalls(stream: Stream): () => boolean {
  let disturbed = false;
  const watch = (target: Record<PropertyKey, unknown>, keys: PropertyKey[], after: (result: unknown) => void): void => {
    for (const key of keys) {
      const method = target[key];
      if (typeof method !== 'function') continue;
      hide(target, key, function (this: unknown, ...parameters: unknown[]): unknown {
        const result: unknown = method.apply(this, parameters);
        after(result);
        return result;
      });
    }
  };
  const disturb = (): void => void (disturbed = true);
  watch(stream, ['cancel', 'pipeTo', 'pipeThrough'], disturb);
  watch(stream, ['getReader', 'values', asyncIterator], (reader) =>
    watch(reader as Record<string, unknown>, ['read', 'cancel', 'next', 'return'], disturb),
  );
  return () => disturbed;
}
