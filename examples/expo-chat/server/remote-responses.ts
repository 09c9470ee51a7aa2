// Responses that a device check steers from the app: it says when the server writes, ends or cuts each one.
// That lets a check prove the order of events without relying on a clock. src/checks/remote.ts is the client.
import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { type Call, noContent, refuse, type Routes } from './routing.ts';

const TYPES = ['text/event-stream', 'application/x-ndjson'];
const LIFETIME_MS = 10 * 60_000;

interface Description {
  type: string;
  length?: number;
  /** The first bytes. Without them, the server does not send the headers either. */
  first?: number[];
}

function deferred<T>() {
  let resolve!: (value: T) => void;
  const promise = new Promise<T>((settle) => (resolve = settle));
  return { promise, resolve };
}

function createResponse({ type, length, first }: Description) {
  const requested = deferred<ServerResponse>();
  const closed = deferred<void>();
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  // A write fails only when the client has left, which some checks do on purpose.
  const write = (bytes: number[]) => void writer.write(Uint8Array.from(bytes)).catch(() => {});

  async function respond(outgoing: ServerResponse): Promise<Response> {
    if (readable.locked) return refuse(409, 'This response was already requested.');
    requested.resolve(outgoing);
    outgoing.once('close', closed.resolve);
    if (first) write(first);
    else await closed.promise;
    const headers = new Headers({ 'content-type': type, 'cache-control': 'no-store' });
    if (length !== undefined) headers.set('content-length', String(length));
    return new Response(readable, { headers });
  }

  const commands: Record<string, (bytes: number[]) => unknown> = {
    write,
    end: () => void writer.close().catch(() => {}),
    close: async () => (await requested.promise).destroy(),
    reset: async () => (await requested.promise).socket?.resetAndDestroy(),
    untilRequested: () => requested.promise,
    untilClosed: () => closed.promise,
  };
  return { respond, commands };
}

export function remoteResponseRoutes(): Routes {
  const responses = new Map<string | null, ReturnType<typeof createResponse>>();

  async function create({ request }: Call): Promise<Response> {
    const description = (await request.json()) as Description;
    if (!TYPES.includes(description.type)) return refuse(400, `The type must be one of ${TYPES.join(', ')}.`);
    const id = randomUUID();
    responses.set(id, createResponse(description));
    setTimeout(() => responses.delete(id), LIFETIME_MS).unref();
    return Response.json({ id });
  }

  async function steer({ request, query }: Call): Promise<Response> {
    const { command, bytes = [] } = (await request.json()) as { command: string; bytes?: number[] };
    const commands = responses.get(query.get('id'))?.commands;
    if (!commands || !Object.hasOwn(commands, command)) return refuse(404, 'There is no such response or command.');
    await commands[command]?.(bytes);
    return noContent();
  }

  return {
    'POST /api/checks/remote/create': create,
    'POST /api/checks/remote/steer': steer,
    '* /api/checks/remote': ({ query, outgoing }) =>
      responses.get(query.get('id'))?.respond(outgoing) ?? refuse(404, 'There is no such response.'),
  };
}
