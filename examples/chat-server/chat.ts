// The routes that the AI SDK's useChat needs: send a message, pick an answer up after a reload, and stop it.
import { convertToModelMessages, generateId, safeValidateUIMessages, streamText, type LanguageModel } from 'ai';
import { memoryStore } from './memory-store.ts';
import { resumable } from './resumable.ts';
import { scriptedModel } from './scripted-model.ts';
import type { Handler, Interruption, Options } from './types.ts';

export type { Handler };

export interface ChatOptions extends Partial<Omit<Options, 'ending'>> {
  /** Default: the scripted model, which needs no key. */
  model?: LanguageModel;
  /** Returns the id of the signed-in user, or `undefined` to refuse the request. Default: everyone is one user. */
  userOf?: (request: Request) => string | undefined | Promise<string | undefined>;
}

const MAX_REQUEST_BYTES = 4_000_000;

const LAST_EVENTS = {
  stopped: { type: 'abort' },
  failed: { type: 'error', errorText: 'The answer failed.' },
  'too long': { type: 'error', errorText: 'The answer was too long.' },
};
const ending = (reason: Interruption) => `data: ${JSON.stringify(LAST_EVENTS[reason])}\n\ndata: [DONE]\n\n`;

const refuse = (status: number, message: string) => new Response(message, { status });
const noContent = () => new Response(null, { status: 204 });

/** JSON keeps the parts apart, whatever characters a client puts in them. */
const idOf = (...parts: string[]) => JSON.stringify(parts);

/** Returns `undefined` for a body over the limit. The rest is discarded, so that the client can read the refusal. */
async function readBody(request: Request): Promise<Blob | undefined> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
  }
  return size <= MAX_REQUEST_BYTES ? new Blob(chunks) : undefined;
}

/** Returns the chat's id, or `undefined` if the body is not one that useChat sends. */
async function validate(body: Blob): Promise<string | undefined> {
  const json = await new Response(body).json().catch(() => undefined);
  const { success } = await safeValidateUIMessages({ messages: json?.messages });
  return success && typeof json.id === 'string' ? json.id : undefined;
}

export function createChatHandler(options: ChatOptions = {}): Handler {
  const { model = scriptedModel(), userOf = () => 'everyone', store = memoryStore(), ttlMs = 3_600_000 } = options;

  /** An ordinary handler of the AI SDK, which knows nothing of resuming. Put yours here. */
  async function generate(request: Request): Promise<Response> {
    const { messages } = await request.json();
    const result = streamText({ model, messages: await convertToModelMessages(messages), abortSignal: request.signal });
    // With an id from the server, a replay after a reload replaces the partial message and does not add a second.
    return result.toUIMessageStreamResponse({ originalMessages: messages, generateMessageId: generateId });
  }
  const answers = resumable(generate, { ...options, store, ttlMs, ending });

  async function send(user: string, request: Request): Promise<Response> {
    const body = await readBody(request);
    if (!body) return refuse(413, `The request is larger than ${MAX_REQUEST_BYTES} bytes.`);
    const chatId = await validate(body);
    if (chatId === undefined) return refuse(400, 'The body must be JSON with the `id` and `messages` of useChat.');
    const id = idOf(user, request.headers.get('idempotency-key') || crypto.randomUUID());
    // Only a key's first request makes it the chat's latest, since a repeat may arrive after the next message.
    // These two outlast an answer that runs for `ttlMs` and is then kept for as long.
    if (await store.set(`seen:${id}`, '1', 2 * ttlMs, true)) {
      await store.set(`latest:${idOf(user, chatId)}`, id, 2 * ttlMs);
    }
    return answers.respond(id, new Request(request.url, { method: 'POST', headers: request.headers, body }));
  }

  async function resume(user: string, chatId: string): Promise<Response> {
    const id = await store.get(`latest:${idOf(user, chatId)}`);
    return (id && (await answers.replay(id))) || noContent();
  }

  async function stop(user: string, chatId: string, key: string | null): Promise<Response> {
    const id = key ? idOf(user, key) : await store.get(`latest:${idOf(user, chatId)}`);
    if (id) await answers.stop(id);
    return noContent();
  }

  async function route(request: Request): Promise<Response> {
    const { pathname, searchParams } = new URL(request.url);
    const match = /^\/api\/chat(?:\/([^/]+)\/stream)?$/.exec(pathname);
    if (!match) return refuse(404, 'Not found.');
    const user = await userOf(request);
    if (user === undefined) return refuse(401, 'Sign in first.');
    const chatId = match[1] && decodeURIComponent(match[1]);
    if (!chatId && request.method === 'POST') return send(user, request);
    if (chatId && request.method === 'GET') return resume(user, chatId);
    if (chatId && request.method === 'DELETE') return stop(user, chatId, searchParams.get('key'));
    return new Response('Method not allowed.', { status: 405, headers: { allow: chatId ? 'GET, DELETE' : 'POST' } });
  }

  return (request) =>
    route(request).catch((error: unknown) => {
      if (error instanceof URIError) return refuse(400, "The chat's id is not percent-encoded correctly.");
      // The usual cause is a store that is away. The client retries a 503.
      if (!request.signal.aborted) console.error(error);
      return refuse(503, 'The server cannot answer now.');
    });
}
