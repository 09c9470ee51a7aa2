// Real HTTP for a stand-in in a bare Node context.
import { request as httpRequest } from 'node:http';
import { createGunzip } from 'node:zlib';

/** What the native side does beneath the stand-in: it follows redirects and inflates gzip. Returns the cancel. */
export function wire({ method, url, headers, body, follow = true }, sink) {
  const target = new URL(url);
  if (target.hostname !== '127.0.0.1') throw new Error(`the stand-in reaches only the test server, not ${url}`);
  let live = true;
  const last = (action) => (value) => {
    if (!live) return;
    live = false;
    action(value);
  };
  const fail = last((error) => sink.error(error.message));
  const request = httpRequest(target, { method, headers: Object.fromEntries(headers), agent: false });
  let cancel = last(() => request.destroy());

  request.on('response', (response) => {
    if (follow && response.statusCode === 302) {
      live = false;
      response.resume();
      cancel = wire({ method, url: new URL(response.headers.location, url).href, headers, body }, sink);
      return;
    }
    const raw = response.rawHeaders;
    const pairs = raw.flatMap((name, index) => (index % 2 ? [] : [[name, raw[index + 1]]]));
    sink.head(response.statusCode, pairs, target.href);
    const inflates = response.headers['content-encoding'] === 'gzip' && response.headers['content-length'] !== '0';
    const decoded = inflates ? response.pipe(createGunzip()) : response;
    decoded.on('data', (chunk) => live && sink.data(new Uint8Array(chunk)));
    decoded.on('end', last(sink.end)).on('error', fail);
    response.on('error', fail);
  });
  request.on('error', fail).end(body && Buffer.from(body));
  return () => cancel();
}
