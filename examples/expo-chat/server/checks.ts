// The fixed routes that the device checks in src/checks call.
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { fileResponse, sampleBytes, sampleFile } from './files.ts';
import { bodyOf, type Call, countIn, refuse, type Routes } from './routing.ts';

const EVENT_STREAM = { 'content-type': 'text/event-stream', 'cache-control': 'no-store' };
const DONE = 'data: [DONE]\n\n';

async function describe(body: Blob) {
  const bytes = Buffer.from(await body.arrayBuffer());
  return { size: bytes.length, isSample: bytes.equals(sampleBytes(bytes.length)) };
}

/** Tells the client what arrived. `Echo` in src/checks/context.ts is the type of the result. */
async function echo({ request }: Call): Promise<Response> {
  const { method, headers } = request;
  const seen = { method, cookie: headers.get('cookie') ?? '', note: headers.get('x-note') };
  const type = headers.get('content-type') ?? '';
  if (type.startsWith('application/json')) return Response.json({ ...seen, json: await request.json() });
  if (!type.startsWith('multipart/form-data'))
    return Response.json({ ...seen, body: await describe(await request.blob()) });
  const form: Record<string, unknown> = {};
  for (const [name, value] of await request.formData()) {
    form[name] = typeof value === 'string' ? value : { name: value.name, ...(await describe(value)) };
  }
  return Response.json({ ...seen, form });
}

/** Closes the connection, after a pause in which what was written can leave. */
async function cut({ outgoing }: Call): Promise<void> {
  await sleep(50);
  outgoing.destroy();
}

/**
 * Numbered events that resume from `Last-Event-ID`. Event n is due n intervals after the first request, whether or not
 * a client is connected. The id holds that start time, so the server keeps no state.
 */
function events(call: Call): Response {
  const count = countIn(call.query, 'count', Infinity);
  const intervalMs = countIn(call.query, 'intervalMs', 0);
  const cutEvery = countIn(call.query, 'cutEvery', Infinity);
  const lastId = /^(\d+)-(\d+)$/.exec(call.request.headers.get('last-event-id') ?? '');
  const startedAt = Number(lastId?.[1] ?? Date.now());

  async function* chunks() {
    for (let number = Number(lastId?.[2] ?? 0) + 1; number <= count; number++) {
      const wait = startedAt + (number - 1) * intervalMs - Date.now();
      if (wait > 0) await sleep(wait);
      yield `id: ${startedAt}-${number}\ndata: ${number}\n\n`;
      if (number % cutEvery === 0 && number < count) return cut(call);
    }
    yield DONE;
  }
  return new Response(bodyOf(chunks()), { headers: EVENT_STREAM });
}

/** Answers the requests of one `Idempotency-Key` with a cut before the headers, a 503, half an answer and all of it. */
function unreliableRoute(): Routes[string] {
  const attempts = new Map<string, number>();
  return async (call) => {
    const key = call.request.headers.get('idempotency-key');
    if (!key) return refuse(400, 'The request has no Idempotency-Key.');
    const attempt = (attempts.get(key) ?? 0) + 1;
    attempts.set(key, attempt);
    const question = encodeURIComponent(await call.request.text());
    if (attempt === 1) await cut(call);
    if (attempt <= 2) return refuse(503, 'Try again.');

    async function* chunks() {
      yield `data: ${question}\n\n`;
      if (attempt === 3) return cut(call);
      yield DONE;
    }
    return new Response(bodyOf(chunks()), { headers: EVENT_STREAM });
  };
}

function redirect({ request, query }: Call): Response {
  // iOS drops the Authorization header at a redirect, so the token travels in the URL.
  const token = request.headers.get('authorization')?.replace(/^Bearer /, '') ?? '';
  const location = `/api/checks/echo?${new URLSearchParams({ access_token: token })}`;
  return new Response(null, { status: query.get('status') === '307' ? 307 : 302, headers: { location } });
}

function setCookie({ query }: Call): Response {
  const cookie = `rill_check=${encodeURIComponent(query.get('value') ?? '')}; Path=/api/checks; Max-Age=600`;
  return new Response('Set.', { headers: { 'set-cookie': cookie } });
}

export function checkRoutes(): Routes {
  const file = sampleFile(300_000);
  const gzipHeaders = { 'content-type': 'application/octet-stream', 'content-encoding': 'gzip' };
  return {
    '* /api/checks/echo': echo,
    '* /api/checks/redirect': redirect,
    'GET /api/checks/cookie': setCookie,
    'GET /api/checks/events': events,
    'GET /api/checks/file': ({ request }) => fileResponse(request, file),
    'GET /api/checks/file/info': () => Response.json({ size: file.bytes.length, sha256: file.sha256 }),
    'GET /api/checks/gzip': () => new Response(gzipSync(file.bytes), { headers: gzipHeaders }),
    'GET /api/checks/missing': () => new Response('Nothing here.', { status: 404, headers: { 'x-note': 'missing' } }),
    'POST /api/checks/unreliable': unreliableRoute(),
  };
}
