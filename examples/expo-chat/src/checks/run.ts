// Runs one check on one transport, and turns whatever happens into a result.
import { fetch as defaultFetch } from 'rill-fetch';
import { messageOf } from '../format';
import type { Device, Transport } from '../platform/types';
import type { Server } from '../server';
import type { Check, Context } from './context';

export interface Result {
  passed: boolean;
  /** What the check measured, or why it failed. */
  detail?: string;
}

export interface RunOptions {
  server: Server;
  device: Device;
  transport: Transport;
  /** The limit for each wait that a check names. Default: 15 seconds. */
  waitMs?: number;
  /** The limit for the whole check. Default: 30 seconds. A guided check has none. */
  timeoutMs?: number;
  /** Called when a guided check is ready for the user to follow its instructions. */
  onPrompt?: () => void;
  /** Ends the check early. */
  signal?: AbortSignal;
}

/** Rejects when the time is up or the signal aborts, unless `promise` has settled. */
function limit<T>(promise: Promise<T>, what: string, ms: number, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = ms < Infinity ? setTimeout(() => reject(new Error(`Timed out waiting for ${what}`)), ms) : undefined;
    signal?.addEventListener('abort', () => {
      clearTimeout(timer);
      reject(new Error('Cancelled'));
    });
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function createContext(options: RunOptions, signal: AbortSignal): Context {
  const { server, device, transport, waitMs = 15_000, onPrompt } = options;
  const url = (path: string) => `${server.url}/api/checks/${path}`;
  const authorization = `Bearer ${server.token}`;
  return {
    device,
    signal,
    url,
    promptUser: () => onPrompt?.(),
    within: (what, promise) => limit(promise, what, waitMs, signal),

    fetch(input, init) {
      const headers = new Headers(init?.headers ?? (input as Partial<Request>).headers);
      headers.set('Authorization', authorization);
      // A request with a signal of its own still ends with the check.
      const controller = new AbortController();
      for (const source of [signal, init?.signal ?? (input as Partial<Request>).signal]) {
        if (source?.aborted) controller.abort();
        source?.addEventListener('abort', () => controller.abort());
      }
      return transport.fetch(input, { ...init, headers, signal: controller.signal });
    },

    async control(path, message) {
      const init = message && { method: 'POST', body: JSON.stringify(message) };
      const response = await defaultFetch(url(path), { ...init, headers: { Authorization: authorization }, signal });
      const text = await response.text();
      if (!response.ok) throw new Error(`The server responded with ${response.status}: ${text}`);
      return text && JSON.parse(text);
    },
  };
}

export async function runCheck(check: Check, options: RunOptions): Promise<Result> {
  const { server, signal, timeoutMs = 'instructions' in check ? Infinity : 30_000 } = options;
  const controller = new AbortController();
  try {
    const detail = await limit(check.run(createContext(options, controller.signal)), 'the check', timeoutMs, signal);
    return { passed: true, detail: detail ?? undefined };
  } catch (error) {
    // People share the report, and a native error may quote a URL that has the token.
    const message = messageOf(error);
    return { passed: false, detail: server.token ? message.replaceAll(server.token, '<token>') : message };
  } finally {
    controller.abort();
  }
}
