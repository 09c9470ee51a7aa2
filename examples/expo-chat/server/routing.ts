// A small router for the routes that this app adds to the chat server.
import type { ServerResponse } from 'node:http';

export interface Call {
  request: Request;
  query: URLSearchParams;
  /** Node's response, for the routes that break their own connection. */
  outgoing: ServerResponse;
}

/** Handlers by method and path, as in `'GET /api/files'`. The method `*` matches any. */
export type Routes = Record<string, (call: Call) => Response | Promise<Response>>;

/** Returns `undefined` if no route matches. */
export function route(routes: Routes, request: Request, outgoing: ServerResponse) {
  const { pathname, searchParams } = new URL(request.url);
  const handler = routes[`${request.method} ${pathname}`] ?? routes[`* ${pathname}`];
  return handler?.({ request, query: searchParams, outgoing });
}

export const noContent = () => new Response(null, { status: 204 });
export const refuse = (status: number, message: string) => new Response(message, { status });

/** Reads a whole number from the query. Anything else gives `fallback`. */
export function countIn(query: URLSearchParams, name: string, fallback: number): number {
  const text = query.get(name) ?? '';
  return /^\d{1,9}$/.test(text) ? Number(text) : fallback;
}

/** Makes a response body that runs `chunks` as fast as the client reads, and stops it when the client leaves. */
export function bodyOf(chunks: AsyncGenerator<Uint8Array | string, void>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(typeof value === 'string' ? Buffer.from(value) : value);
    },
    cancel: async () => void (await chunks.return()),
  });
}
