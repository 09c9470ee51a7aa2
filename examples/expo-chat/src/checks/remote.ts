// Steers a response on the server, step by step. server/remote-responses.ts is the other half.
import type { FetchInit } from 'rill-fetch';
import type { Context } from './context';

export const EVENT_STREAM = 'text/event-stream';
export const encode = (text: string) => new TextEncoder().encode(text);

interface Description {
  type?: typeof EVENT_STREAM | 'application/x-ndjson';
  /** The Content-Length. Without it, the response is chunked. */
  length?: number;
  /** What the server sends with the headers. Without it, the server does not respond at all. */
  first?: string;
}

export async function remoteResponse(context: Context, { type = EVENT_STREAM, length, first }: Description) {
  const description = { type, length, first: first && Array.from(encode(first)) };
  const { id } = await context.control<{ id: string }>('remote/create', description);
  const steer = (command: string, bytes?: number[]) => context.control(`remote/steer?id=${id}`, { command, bytes });

  return {
    /** The Accept header makes React Native's networking stream the response. */
    request: (init?: FetchInit, fetch = context.fetch) =>
      fetch(context.url(`remote?id=${id}`), { ...init, headers: { Accept: type } }),
    write: (bytes: Uint8Array) => steer('write', Array.from(bytes)),
    end: () => steer('end'),
    /** Closes the socket in an orderly way, before the response is complete. */
    close: () => steer('close'),
    /** Breaks the socket with a TCP reset. */
    reset: () => steer('reset'),
    untilRequested: () => steer('untilRequested'),
    untilClosed: () => steer('untilClosed'),
  };
}
