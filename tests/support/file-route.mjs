// A route that serves one file in ranges, and can be told to misbehave.

/**
 * `file` is read on each request, so a test can change it: `bytes`, `etag`, `modified`,
 * `ignoresRange`, `ignoresIfRange`, `hidesTotal`. `file.before(request, response, range)` may answer
 * in its place by returning true. Requests are logged in `file.requests`.
 */
export function fileRoute(file) {
  file.requests = [];
  return async (request, response) => {
    file.requests.push(request.headers);
    const asked = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
    const wanted = asked && { start: Number(asked[1]), end: Number(asked[2] || Infinity) + 1 };
    if (await file.before?.(request, response, wanted)) return;
    const { bytes, etag = '"v1"', modified } = file;
    const headers = {
      'cache-control': 'no-store',
      ...(etag && { etag }),
      ...(modified && { 'last-modified': modified }),
    };
    const stale = !file.ignoresIfRange && ![undefined, etag, modified].includes(request.headers['if-range']);
    if (!asked || file.ignoresRange || stale) {
      response.writeHead(200, { ...headers, ...(!file.hidesTotal && { 'content-length': bytes.length }) }).end(bytes);
      return;
    }
    const [start, end] = [wanted.start, Math.min(wanted.end, bytes.length)];
    if (start >= bytes.length)
      response
        .writeHead(416, file.hidesTotal ? {} : { 'content-range': `bytes */${bytes.length}` })
        .end('out of range');
    else {
      const range = `bytes ${start}-${end - 1}/${file.hidesTotal ? '*' : bytes.length}`;
      response
        .writeHead(206, { ...headers, 'content-range': range, 'content-length': end - start })
        .end(bytes.subarray(start, end));
    }
  };
}

/** `/sign` gives a URL of `file` that serves `uses` requests and then expires, as a presigned one does. */
export function signedRoutes(file, uses) {
  const serve = fileRoute(file);
  const left = [];
  return {
    '/sign': (request, response) => response.end(`http://${request.headers.host}/signed?sig=${left.push(uses) - 1}`),
    '/signed': (request, response, query) =>
      left[query.get('sig')]-- > 0 ? serve(request, response) : response.writeHead(403).end('Request has expired'),
  };
}
