// What a device check is, and what it gets to work with. The checks have no user interface, so tests run them too.
import type { Fetch, FetchInit } from 'rill-fetch';
import type { Device } from '../platform/types';

export interface Context {
  device: Device;
  /** The transport under test. It adds the server's token, and aborts when the check ends. */
  fetch: Fetch;
  /** The address of a route under /api/checks. */
  url(path: string): string;
  /** Sends JSON to the server by the default transport, so that steering it does not depend on the one under test. */
  control<T>(path: string, message?: object): Promise<T>;
  /** Fails the check if `promise` takes too long. `what` completes the sentence "Timed out waiting for". */
  within<T>(what: string, promise: Promise<T>): Promise<T>;
  /** A guided check calls this when the user should act. */
  promptUser(): void;
  /** Aborts when the check ends. */
  signal: AbortSignal;
}

export interface Check {
  id: string;
  title: string;
  /** Throws if the check fails. It may return what it measured. */
  run(context: Context): Promise<string | void>;
}

/** A check that needs the user to do something while it runs. */
export interface GuidedCheck extends Check {
  instructions: string;
}

export interface Echo {
  method: string;
  cookie: string;
  /** The header X-Note. */
  note: string | null;
  json?: unknown;
  body?: { size: number; isSample: boolean };
  form?: Record<string, unknown>;
}

/** Asks the server what it received. */
export async function echo({ fetch, url }: Context, init?: FetchInit): Promise<Echo> {
  const response = await fetch(url('echo'), init);
  if (!response.ok) throw new Error(`The server responded with ${response.status}: ${await response.text()}`);
  return response.json();
}
