// Real HTTP, beneath the stub of NSURLSession and the stand-in for Expo's Swift.
import { request as httpRequest } from 'node:http';
import { createGunzip } from 'node:zlib';

const headerIn = (pairs, wanted) => pairs.find(([name]) => name.toLowerCase() === wanted)?.[1];

/** The request that a redirect leads to. As CFNetwork is reported to, it keeps the headers but for Authorization. */
export function redirectOf(request, status, pairs) {
  const location = headerIn(pairs, 'location');
  if (!location || ![301, 302, 303, 307, 308].includes(status)) return undefined;
  const keepsBody = status > 303;
  const dropped = keepsBody ? /^authorization$/i : /^(authorization|content-(type|length))$/i;
  return {
    url: new URL(location, request.url).href,
    method: keepsBody || request.method === 'HEAD' ? request.method : 'GET',
    headers: request.headers.filter(([name]) => !dropped.test(name)),
    body: keepsBody ? request.body : undefined,
    keepsBody,
  };
}

/** Inflates gzip, and follows redirects unless `follow` is false. Returns the cancel. */
export function wire(given, sink) {
  const { method, url, headers, body, follow = true } = given;
  const target = new URL(url);
  if (target.hostname !== '127.0.0.1') throw new Error(`only the test server is reached, not ${url}`);
  let live = true;
  const last = (action) => (value) => {
    if (!live) return;
    live = false;
    action(value);
  };
  const fail = last((error) => sink.error(error.message));
  // Apple's networking sets the length itself.
  const sent = Object.fromEntries(headers.filter(([name]) => !/^content-length$/i.test(name)));
  if (body) sent['Content-Length'] = body.length;
  const request = httpRequest(target, { method, headers: sent, agent: false });
  let cancel = last(() => request.destroy());

  request.on('response', (response) => {
    const raw = response.rawHeaders;
    const pairs = raw.flatMap((name, index) => (index % 2 ? [] : [[name, raw[index + 1]]]));
    const next = follow && redirectOf(given, response.statusCode, pairs);
    response.on('error', fail);
    if (next) {
      cancel();
      cancel = wire(next, sink);
      return;
    }
    sink.respond(response.statusCode, pairs, target.href);
    const hasBytes = response.headers['content-length'] !== '0' && method !== 'HEAD';
    const decoded =
      hasBytes && response.headers['content-encoding'] === 'gzip' ? response.pipe(createGunzip()) : response;
    decoded.on('data', (chunk) => live && sink.data(new Uint8Array(chunk)));
    decoded.on('end', last(sink.end)).on('error', fail);
  });
  request.on('error', fail).end(body && Buffer.from(body));
  return () => cancel();
}
