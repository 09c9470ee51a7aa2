// A model that needs no key and no network. It quotes the question, and then recites a fixed text word by word.
import { setTimeout as sleep } from 'node:timers/promises';
import type { LanguageModel } from 'ai';

type Model = Extract<LanguageModel, { specificationVersion: 'v3' }>;
type CallOptions = Parameters<Model['doStream']>[0];
type StreamPart = Awaited<ReturnType<Model['doStream']>>['stream'] extends ReadableStream<infer Part> ? Part : never;

const SCRIPT = `This answer comes from a script, so it needs no API key. It arrives slowly, which gives you time to \
interrupt it: switch to airplane mode, leave the Wi-Fi, or open another app and come back.

The server keeps writing while you are away. When the connection returns, the app repeats its request and skips what \
it has already shown. No word is lost or doubled, not even café, 小川 or 🌊.

If this count has no gaps, it worked: ${Array.from({ length: 30 }, (_, index) => index + 1).join(', ')}.`;

/** The whole answer to a question, for tests to compare with. */
export const scriptedAnswer = (question: string) => `You said: “${question}”\n\n${SCRIPT}`;

function questionIn({ prompt }: CallOptions): string {
  const parts = prompt.findLast((message) => message.role === 'user')?.content ?? [];
  return parts.map((part) => (part.type === 'text' ? part.text : '')).join('');
}

/** `delayMs` is the pause before each word. */
export function scriptedModel({ delayMs = 80 }: { delayMs?: number } = {}): LanguageModel {
  async function* speak(call: CallOptions): AsyncGenerator<StreamPart> {
    yield { type: 'text-start', id: 'text' };
    for (const delta of scriptedAnswer(questionIn(call)).split(/(?<= )/)) {
      await sleep(delayMs, undefined, { signal: call.abortSignal });
      yield { type: 'text-delta', id: 'text', delta };
    }
    yield { type: 'text-end', id: 'text' };
    const usage = {
      inputTokens: { total: 0, noCache: 0, cacheRead: 0, cacheWrite: 0 },
      outputTokens: { total: 0, text: 0, reasoning: 0 },
    };
    yield { type: 'finish', finishReason: { unified: 'stop', raw: undefined }, usage };
  }

  const model: Model = {
    specificationVersion: 'v3',
    provider: 'example',
    modelId: 'scripted',
    supportedUrls: {},
    doGenerate: () => Promise.reject(new Error('The scripted model only streams')),
    async doStream(call) {
      const parts = speak(call);
      const stream = new ReadableStream<StreamPart>({
        async pull(output) {
          const { done, value } = await parts.next();
          if (done) output.close();
          else output.enqueue(value);
        },
      });
      return { stream };
    },
  };
  return model;
}
