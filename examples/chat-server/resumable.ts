// Makes a streaming handler resumable: its answer continues without the connection, and a repeat replays it.
// Copy this file, types.ts and a store. It uses only web APIs. chat.ts shows how to route requests to it.
import type { Options } from './types.ts';

/** What is stored of an answer. Its process renews `savedAt` until it has saved the whole `text`. */
type Answer = { digest: string; savedAt?: number; status?: number; headers?: [string, string][]; text?: string };

const refuse = (status: number, message: string) => new Response(message, { status });
const isEventStream = (headers?: HeadersInit) => /^text\/event-stream/i.test(new Headers(headers).get('content-type')!);

/** `handler` must respond with UTF-8 text, and stop when its request's signal aborts. An `id` includes the user. */
export function resumable(handler: (request: Request) => Promise<Response>, options: Options) {
  const { store, ending, heartbeatMs = 10_000, ttlMs = 3_600_000, maxBytes = 2_000_000 } = options;
  const load = async (id: string): Promise<Answer | null> => JSON.parse((await store.get(`answer:${id}`)) ?? 'null');
  const save = (id: string, answer: Answer, ifAbsent = false) =>
    store.set(`answer:${id}`, JSON.stringify({ ...answer, savedAt: Date.now() }), ttlMs, ifAbsent);
  const isLost = ({ text, savedAt = 0 }: Answer) => text === undefined && Date.now() - savedAt > 3 * heartbeatMs + 2000;

  /** Runs the handler for the first request with an id, and replays its answer to each later one. */
  async function respond(id: string, request: Request): Promise<Response> {
    const body = await request.arrayBuffer();
    const digest = btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest('SHA-256', body))));
    const answer: Answer = { digest };
    if (!(await save(id, answer, true))) return (await replay(id, digest)) ?? refuse(503, 'The answer did not start.');

    // The handler gets a signal of its own, because the request's aborts when the connection is lost.
    const abort = new AbortController();
    const checkStop = async () => (await store.get(`stop:${id}`)) && abort.abort('stopped');
    const deadline = Date.now() + ttlMs;
    const timers = [setInterval(() => checkStop().catch(() => {}), 250), setInterval(update, heartbeatMs)];
    // A save that fails is logged, and tried again at the next heartbeat.
    async function update() {
      const isFinal = answer.text !== undefined;
      const isLate = Date.now() > deadline;
      if (isLate) abort.abort('too long');
      const isSaved = await save(id, answer).catch(console.error);
      if (isFinal && (isSaved || isLate)) timers.forEach(clearInterval);
    }

    let response: Response | undefined;
    try {
      await checkStop();
      const init = { method: request.method, headers: request.headers, body, signal: abort.signal };
      response = abort.signal.aborted ? refuse(410, 'Stopped.') : await handler(new Request(request.url, init));
      if (!response.ok || !response.body) return response;
    } finally {
      // Without an answer to keep, a retry may run the handler again.
      if (!response?.ok || !response.body) {
        timers.forEach(clearInterval);
        await store.delete(`answer:${id}`);
      }
    }
    answer.status = response.status;
    answer.headers = [...response.headers].filter(([name]) => !/^content-(length|encoding)$/.test(name));
    const copy = await store.share(id, record(response, abort, answer, update));
    await update();
    return send(id, answer, copy);
  }

  /** Reads the handler's response to its end, whether or not a client is connected, and then saves it. */
  function record(response: Response, abort: AbortController, answer: Answer, update: () => Promise<void>) {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    // Only whole events are passed on, so that a heartbeat or the ending never lands inside one.
    const passable = isEventStream(response.headers) ? /^[^]*(\n\r?\n|\r\r(?=[^\n]))/ : /^[^]*/;
    let [text, held, size] = ['', '', 0];
    return new ReadableStream<string>({
      async start(output) {
        function pass(part: string) {
          text += part;
          if (part) output.enqueue(part);
        }
        function write(chunk: Uint8Array) {
          size += chunk.length;
          if (size > maxBytes) return abort.abort('too long');
          held += decoder.decode(chunk, { stream: true });
          const part = passable.exec(held)?.[0] ?? '';
          held = held.slice(part.length);
          pass(part);
        }
        await response.body!.pipeTo(new WritableStream({ write }), { signal: abort.signal }).catch((error) => {
          if (!abort.signal.aborted) console.error(error);
          abort.abort('failed');
        });
        pass(abort.signal.aborted ? ending(abort.signal.reason) : held + decoder.decode());
        answer.text = text;
        await update();
        output.close();
      },
    });
  }

  /** Sends an answer from its start, from any process. Returns `undefined` if there is none. */
  async function replay(id: string, digest?: string): Promise<Response | undefined> {
    for (let answer = await load(id); answer; answer = await load(id)) {
      if (digest && digest !== answer.digest) return refuse(422, 'This Idempotency-Key was used with another body.');
      if (answer.text !== undefined) return new Response(answer.text, answer);
      if (isLost(answer)) return refuse(410, 'The process that was writing this answer has lost it.');
      const live = answer.status && (await store.follow(id));
      if (live) return send(id, answer, live, true);
      // The answer is about to start, or has just ended.
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }

  /** Sends a running answer over one connection. A replay fails if the answer's process is gone. */
  function send(id: string, answer: Answer, text: ReadableStream<string>, isReplay = false): Response {
    const reader = text.getReader();
    let isBetweenEvents = true;
    const body = new ReadableStream<string>({
      start(output) {
        const timer = setInterval(async () => {
          if (isBetweenEvents && isEventStream(answer.headers)) output.enqueue(': heartbeat\n\n');
          const stored = isReplay && (await load(id).catch(() => null));
          if (!stored || !isLost(stored)) return;
          output.error(new Error('The answer was lost'));
          await reader.cancel().catch(() => {});
        }, heartbeatMs);
        reader.closed.catch(() => {}).then(() => clearInterval(timer));
      },
      async pull(output) {
        const { done, value } = await reader.read();
        if (done) return output.close();
        // An answer's last part may end without a blank line.
        isBetweenEvents = /(^|\n\r?\n|\r\r)$/.test(value);
        output.enqueue(value);
      },
      cancel: () => reader.cancel(),
    });
    return new Response(body.pipeThrough(new TextEncoderStream()), answer);
  }

  /** Aborts an answer's handler, in whichever process it runs. It also works before the request has arrived. */
  const stop = (id: string) => store.set(`stop:${id}`, '1', ttlMs);

  return { respond, replay: (id: string) => replay(id), stop };
}
