// An HTTP proxy whose faults a test causes at a moment of its choice. proxy.mjs causes them at seeded bytes.
import { request as send } from 'node:http';
import { startServer } from './server.mjs';

/** `handle` passes a request on to `upstream`, which is on loopback. `requests` lists them. */
export function relayTo(upstream) {
  const open = new Set();
  const requests = [];
  let responsesToLose = 0;

  function handle(request, response) {
    const { method, url, headers } = request;
    requests.push({ method, url, headers });
    const forwarded = send(upstream + url, { method, headers, agent: false }, (answer) => {
      if (responsesToLose > 0) {
        responsesToLose--;
        return response.destroy();
      }
      const exchange = { answer, response };
      open.add(exchange);
      response.on('close', () => open.delete(exchange));
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.on('error', () => response.destroy()).pipe(response);
    });
    forwarded.on('error', () => response.destroy());
    response.on('close', () => forwarded.destroy());
    request.pipe(forwarded);
  }

  return {
    handle,
    requests,
    /** Closes every connection that is in the middle of a response. */
    cut: () => open.forEach(({ response }) => response.destroy()),
    /** Leaves those connections open, and passes nothing more on. */
    stall: () => open.forEach(({ answer, response }) => answer.unpipe(response).resume()),
    /** The next request reaches the server, and its connection closes before the response's headers. */
    loseNextResponse: () => void responsesToLose++,
  };
}

/** Serves a relay for paths under `/api/`, until the test `t` ends. */
export async function startRelay(t, upstream) {
  const relay = relayTo(upstream);
  const { origin, close } = await startServer({ '/api/*': relay.handle });
  t.after(close);
  return { ...relay, origin };
}
