// Serves the Cut and Stall buttons of the chat screen. They break a chat's connections, and leave its answer running.
import { type Call, noContent, refuse, type Routes } from './routing.ts';

interface Connection {
  chatId: string | null;
  cut(): void;
  stall(): void;
}

export function createFaults() {
  const open = new Set<Connection>();

  /** Returns the same response, in a form that the routes below can break. */
  function breakable(response: Response, { request, outgoing }: Omit<Call, 'query'>): Response {
    if (!response.body || outgoing.destroyed) return response;
    let isStalled = false;
    const connection: Connection = {
      chatId: request.headers.get('x-chat-id'),
      cut: () => outgoing.destroy(),
      stall: () => (isStalled = true),
    };
    open.add(connection);
    const closed = new Promise<void>((resolve) => outgoing.once('close', resolve));
    void closed.then(() => open.delete(connection));

    // A stalled connection stays open and sends nothing, not even its heartbeats or its end.
    const body = response.body.pipeThrough(
      new TransformStream<Uint8Array, Uint8Array>({
        transform: (chunk, controller) => (isStalled ? undefined : controller.enqueue(chunk)),
        flush: () => (isStalled ? closed : undefined),
      }),
    );
    return new Response(body, response);
  }

  function inject(fault: 'cut' | 'stall', { query }: Call): Response {
    const connections = [...open].filter(({ chatId }) => chatId !== null && chatId === query.get('chat'));
    for (const connection of connections) connection[fault]();
    return connections.length > 0 ? noContent() : refuse(404, 'This chat has no open connection.');
  }

  const routes: Routes = {
    'POST /api/faults/cut': (call) => inject('cut', call),
    'POST /api/faults/stall': (call) => inject('stall', call),
  };
  return { breakable, routes };
}
