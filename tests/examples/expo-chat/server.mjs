// The example app's real server on loopback, with a model and transfers that advance only when a test lets them.
import { EventEmitter, once } from 'node:events';
import { wrapLanguageModel } from 'ai';
import { importExample } from '../../support/chat-server.mjs';

const { createApp } = await importExample('../expo-chat/server/app');
const { serve } = await importExample('serve');
const { scriptedModel, scriptedAnswer } = await importExample('scripted-model');

export { scriptedAnswer };

/** `take` waits until `allow` has granted a total that covers everything taken. */
function createGate(allowed) {
  const changes = new EventEmitter().setMaxListeners(0);
  let taken = 0;
  return {
    async take(amount) {
      while (taken + amount > allowed) await once(changes, 'change');
      taken += amount;
    },
    /** Lets `amount` more pass from now on. */
    allow(amount = Infinity) {
      allowed = taken + amount;
      changes.emit('change');
    },
  };
}

/** Each answer waits after its tenth word. The result of `answerTo` has `allow(words)`, and a promise `aborted`. */
function gatedModel() {
  const answers = new Map();
  function answerTo(question) {
    if (!answers.has(question)) {
      const answer = { ...createGate(10), runs: 0 };
      answer.aborted = new Promise((resolve) => (answer.onAbort = resolve));
      answers.set(question, answer);
    }
    return answers.get(question);
  }

  async function wrapStream({ doStream, params }) {
    const question = params.prompt.at(-1).content[0].text;
    const answer = answerTo(question);
    answer.runs++;
    params.abortSignal.addEventListener('abort', answer.onAbort);
    if (question.startsWith('Fail once') && answer.runs === 1) throw new Error('This failure is part of the test.');
    const gate = new TransformStream({
      async transform(part, controller) {
        if (part.type === 'text-delta') await Promise.race([answer.take(1), answer.aborted]);
        controller.enqueue(part);
      },
    });
    return { stream: (await doStream()).stream.pipeThrough(gate) };
  }
  return { answerTo, model: wrapLanguageModel({ model: scriptedModel({ delayMs: 0 }), middleware: { wrapStream } }) };
}

export async function startAppServer() {
  const { model, answerTo } = gatedModel();
  const transfers = createGate(Infinity);
  const app = createApp({ model, throttle: transfers.take });
  const ranges = [];
  const guidedStreams = new Set();

  /** Makes the open streams of a guided check go silent, as they do after a change of network. */
  const silence = () => guidedStreams.forEach((outgoing) => outgoing.socket.cork());

  /** The app on the native code reaches `silence` and `answerTo` through the routes under /test. */
  async function handle(request, connection) {
    const { pathname, searchParams: query } = new URL(request.url);
    const { outgoing } = connection;
    if (pathname === '/test/silence') silence();
    if (pathname === '/test/finish') answerTo(query.get('question')).allow();
    if (pathname.startsWith('/test/')) return new Response(null, { status: 204 });
    if (pathname === '/api/download') ranges.push(request.headers.get('range'));
    if (query.has('intervalMs')) {
      guidedStreams.add(outgoing);
      outgoing.once('close', () => guidedStreams.delete(outgoing));
    }
    return app(request, connection);
  }

  const server = await serve(handle, { port: 0, token: 'token-of-the-test' });
  return { ...server, answerTo, transfers, ranges, silence };
}
