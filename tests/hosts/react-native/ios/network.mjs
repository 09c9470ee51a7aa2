// The network beneath the stub of NSURLSession.
import { redirectOf, wire } from '../wire.mjs';

function responseInfoOf(status, pairs, url) {
  const headers = {};
  for (const [given, value] of pairs) {
    const name = given.toLowerCase();
    headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  const type = headers['content-type'];
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1].toLowerCase();
  const length = headers['content-encoding'] ? -1 : Number(headers['content-length'] ?? -1);
  return { url, status, headers, type: type?.split(';')[0], charset, length };
}

/** Makes one hop of a task, and reports each step to the session. Returns the cancel. */
export function hop({ method, url, headers, body }, report) {
  const bytes = body === null ? undefined : Buffer.from(body, 'base64');
  const request = { method, url, headers: Object.entries(headers), body: bytes, follow: false };
  let cancel;
  const sink = {
    respond(status, pairs, finalUrl) {
      for (const [name, value] of pairs) if (/^set-cookie$/i.test(name)) report('cookie', value.split(';')[0]);
      const next = redirectOf(request, status, pairs);
      if (!next) return report('response', responseInfoOf(status, pairs, finalUrl));
      cancel();
      const { url, method, keepsBody } = next;
      return report('redirect', { url, method, keepsBody, headers: Object.fromEntries(next.headers) });
    },
    data: (chunk) => report('data', Buffer.from(chunk).toString('base64')),
    end: () => report('end'),
    error: () => report('end', 'The network connection was lost.'),
  };
  try {
    cancel = wire(request, sink);
  } catch {
    report('end', 'A server with the specified hostname could not be found.');
  }
  if (bytes?.length) for (const sent of [bytes.length >> 1, bytes.length]) report('sent', sent);
  return () => cancel?.();
}
