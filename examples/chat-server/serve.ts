// Serves a handler of web Requests on Node, for development. A framework with such handlers does not need this file.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { planAccess, refusalOf, type AccessOptions } from './access.ts';

export interface Connection {
  incoming: IncomingMessage;
  outgoing: ServerResponse;
}

export type NodeHandler = (request: Request, connection: Connection) => Response | Promise<Response>;

export interface ServeOptions extends AccessOptions {
  /** 0 takes any free port. Default: 8787. */
  port?: number;
}

export interface Server {
  url: string;
  port: number;
  token: string | undefined;
  close(): Promise<void>;
}

function toRequest({ incoming, outgoing }: Connection): Request {
  const abort = new AbortController();
  outgoing.on('close', () => outgoing.writableFinished || abort.abort());
  const headers = new Headers();
  for (const [name, value = []] of Object.entries(incoming.headers)) headers.set(name, [value].flat().join(', '));
  const { method = 'GET' } = incoming;
  // Node's Request takes an async iterable as its body, which the DOM's types do not know.
  const body = method === 'GET' || method === 'HEAD' ? null : (incoming as unknown as BodyInit);
  const init = { method, headers, body, signal: abort.signal, duplex: 'half' };
  return new Request(`http://${incoming.headers.host}${incoming.url}`, init);
}

function allowOrigin({ incoming, outgoing }: Connection, response: Response) {
  const { origin, 'access-control-request-headers': headers } = incoming.headers;
  outgoing.appendHeader('vary', 'Origin');
  if (!origin) return;
  outgoing.setHeader('access-control-allow-origin', origin);
  outgoing.setHeader('access-control-allow-credentials', 'true');
  outgoing.setHeader('access-control-expose-headers', [...response.headers.keys()].join(', '));
  const method = incoming.headers['access-control-request-method'];
  if (!method) return;
  outgoing.setHeader('access-control-allow-methods', method);
  outgoing.setHeader('access-control-allow-headers', headers ?? '');
  outgoing.setHeader('access-control-max-age', 600);
}

async function answer(handler: NodeHandler, connection: Connection, token: string | undefined): Promise<Response> {
  let request: Request;
  try {
    request = toRequest(connection);
  } catch {
    return new Response('The method, the URL or the Host header is not valid.', { status: 400 });
  }
  const isPreflight = request.method === 'OPTIONS' && request.headers.has('access-control-request-method');
  try {
    const refusal = refusalOf(request, token);
    return refusal ?? (isPreflight ? new Response(null, { status: 204 }) : await handler(request, connection));
  } catch (error) {
    if (!request.signal.aborted) console.error(error);
    return new Response('The server failed.', { status: 500 });
  }
}

async function write(connection: Connection, response: Response) {
  const { outgoing } = connection;
  if (outgoing.destroyed) return response.body?.cancel();
  for (const [name, value] of response.headers) outgoing.appendHeader(name, value);
  allowOrigin(connection, response);
  outgoing.writeHead(response.status);
  if (!response.body) return void outgoing.end();
  outgoing.flushHeaders();
  const reader = response.body.getReader();
  const closed = once(outgoing, 'close').then(() => reader.cancel());
  closed.catch(() => {});
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    // Waiting for each write gives backpressure, and sends everything that came before an error.
    await new Promise((resolve) => outgoing.write(step.value, resolve));
  }
  outgoing.end();
}

/** Listens until `close`. A response body that fails closes its connection, so the client sees a cut. */
export async function serve(handler: NodeHandler, options: ServeOptions = {}): Promise<Server> {
  const { listenOn, host, token } = planAccess(options);
  const server = createServer((incoming, outgoing) => {
    const connection = { incoming, outgoing };
    answer(handler, connection, token)
      .then((response) => write(connection, response))
      .catch(() => outgoing.destroy());
  });
  await once(server.listen(options.port ?? 8787, listenOn), 'listening');
  const { port } = server.address() as AddressInfo;

  async function close() {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  }
  return { url: `http://${host}:${port}`, port, token, close };
}
