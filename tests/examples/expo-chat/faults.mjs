// Broken transports. Each wraps a working fetch, and names the device checks that must notice, with their message.

const encode = (text) => new TextEncoder().encode(text);
const decode = (bytes) => Buffer.from(bytes).toString();
const never = () => new Promise(() => {});
const bytesOf = async (body) => new Uint8Array(await new Response(body).arrayBuffer());

const changingRequest = (change) => (fetch) => async (url, init) => fetch(url, { ...init, ...(await change(init)) });

const changingBody = (change) => (fetch) => async (url, init) => {
  const response = await fetch(url, init);
  return new Response(change(response.body), response);
};

/** `create` makes the transformer for one response. */
const transforming = (create) => changingBody((body) => body.pipeThrough(new TransformStream(create())));
const changingChunks = (change) => transforming(() => ({ transform: (chunk, out) => out.enqueue(change(chunk)) }));

const droppingHeader = (name) => changingRequest(({ headers }) => headers.delete(name));

/** Passes the chunks on, but not a cancel. `onError` gets the controller in place of a failure. */
const rereading = (onError) =>
  changingBody((body) => {
    const reader = body.getReader();
    const pull = (out) =>
      reader.read().then(
        ({ done, value }) => (done ? out.close() : out.enqueue(value)),
        () => onError(out),
      );
    return new ReadableStream({ pull });
  });

function holdingBack(limit) {
  return transforming(() => {
    let held = Buffer.alloc(0);
    return {
      transform(chunk, out) {
        held = Buffer.concat([held, chunk]);
        if (held.length >= limit) out.enqueue(held);
      },
    };
  });
}

const afterRequests = (count, instead) => (fetch) => {
  let requests = 0;
  return (url, init) => (++requests > count ? instead() : fetch(url, init));
};

/** Node's fetch keeps no cookies, so the working transport needs this too. */
export function withCookies(fetch, isWanted = ({ credentials }) => credentials === 'include') {
  let cookie;
  return async (url, init) => {
    if (cookie && isWanted(init)) init.headers.set('cookie', cookie);
    const response = await fetch(url, init);
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
    return response;
  };
}

export const FAULTS = {
  'gives a body only when it is whole': {
    wrap: (fetch) => async (url, init) => new Response(await (await fetch(url, init)).arrayBuffer()),
    fails: { 'first-byte': /waiting for the first line/ },
  },
  'holds back the first 512 bytes': {
    wrap: holdingBack(512),
    fails: { 'short-line': /waiting for the first line/ },
  },
  'loses an event': {
    wrap: changingChunks((chunk) => encode(decode(chunk).replace(/data: 1\d{3}\n/g, ''))),
    fails: { 'many-events': /^Event 1\d{3} was/ },
  },
  'opens two connections at most': {
    wrap: afterRequests(2, never),
    fails: { parallel: /waiting for all four streams/ },
  },
  'decodes each chunk by itself': {
    wrap: changingChunks((chunk) => encode(decode(chunk))),
    fails: { 'split-characters': /\ufffd/, binary: /The number of bytes/ },
  },
  'drops a BOM from the start of a chunk': {
    wrap: changingChunks((chunk) => (decode(chunk).startsWith('\ufeff') ? chunk.subarray(3) : chunk)),
    fails: { 'leading-bom': /The number of bytes/, 'later-bom': /The number of bytes/ },
  },
  'turns NUL into a space': {
    wrap: changingChunks((chunk) => chunk.map((byte) => byte || 32)),
    fails: { binary: /^Byte 0 was 32/, download: /sha-?256/i },
  },
  'leaves gzip compressed': {
    wrap: changingBody((body) => body.pipeThrough(new CompressionStream('gzip'))),
    fails: { gzip: /The number of bytes/ },
  },
  'ignores the signal': {
    wrap: changingRequest(() => ({ signal: undefined })),
    fails: { 'abort-early': /the connection to close/, 'abort-stream': /the connection to close/ },
  },
  'reports a failure as the end, and ignores a cancel': {
    wrap: rereading((out) => out.close()),
    fails: {
      'abort-stream': /no error/,
      cancel: /the connection to close/,
      reset: /no error/,
      'short-body': /no error/,
    },
  },
  'hangs at a cut': {
    wrap: rereading(never),
    fails: { 'hidden-cut': /waiting for the stream to end/ },
  },
  'ignores stallTimeout': {
    wrap: changingRequest(() => ({ stallTimeout: undefined })),
    fails: { stall: /waiting for the stallTimeout/ },
  },
  'drops Last-Event-ID': {
    wrap: droppingHeader('last-event-id'),
    fails: { 'resume-events': /^Event \d+ was "data: 1"/ },
  },
  'drops Idempotency-Key': {
    wrap: droppingHeader('idempotency-key'),
    fails: { 'resume-post': /responded with 400/ },
  },
  "drops the app's headers": {
    wrap: droppingHeader('x-note'),
    fails: { json: /^The header was null/ },
  },
  'sends text as ASCII': {
    wrap: changingRequest(({ body }) => ({ body: body.replace(/[^ -~]/g, '?') })),
    fails: { json: /^The body was/ },
  },
  "drops the response's headers": {
    wrap: (fetch) => (url, init) => fetch(url, init).then(({ body, status }) => new Response(body, { status })),
    fails: { status: /^The header was null/ },
  },
  'keeps no cookies': {
    wrap: changingRequest(() => ({ credentials: 'omit' })),
    fails: { cookies: /not sent back/ },
  },
  'always sends cookies': {
    wrap: (fetch) => withCookies(fetch, () => true),
    fails: { cookies: /in spite of/ },
  },
  'does not follow redirects': {
    wrap: changingRequest(() => ({ redirect: 'manual' })),
    fails: { redirects: /^The status was/ },
  },
  'sends bytes as text': {
    wrap: changingRequest(async ({ body }) => ({ body: decode(await bytesOf(body)) })),
    fails: { 'upload-bytes': /"isSample":false/, 'upload-file': /"isSample":false/ },
  },
  "loses a file's name": {
    wrap: changingRequest(({ body }) => body.set('file', body.get('file'), 'blob')),
    fails: { 'upload-form': /"name":"blob"/ },
  },
  'reports no upload progress': {
    wrap: changingRequest(() => ({ onUploadProgress: undefined })),
    fails: { 'upload-progress': /^The last count was undefined/ },
  },
  'cannot connect a second time': {
    wrap: afterRequests(1, never),
    fails: { 'leave-app': /the stream to continue/, 'switch-network': /the stream to continue/ },
  },
};
