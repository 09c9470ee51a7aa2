// Chooses the model and the store from environment variables. The README lists them.
import { createOpenAI } from '@ai-sdk/openai';
import type { ChatOptions } from './chat.ts';

export async function optionsFromEnv(env: Record<string, string | undefined>): Promise<ChatOptions> {
  for (const [name, scheme] of Object.entries({ OPENAI_BASE_URL: 'http', REDIS_URL: 'redis' })) {
    const url = env[name];
    if (url && !(URL.canParse(url) && new RegExp(`^${scheme}s?://`).test(url))) {
      throw new Error(`${name} must be a URL that starts with ${scheme}:// or ${scheme}s://`);
    }
  }
  const options: ChatOptions = {};
  // A key alone does not choose a real model: many shells have one set, and the example should not spend it unasked.
  if (env.OPENAI_BASE_URL) {
    const provider = createOpenAI({ baseURL: env.OPENAI_BASE_URL, apiKey: env.OPENAI_API_KEY ?? 'none' });
    options.model = provider.chat(env.OPENAI_MODEL || 'gpt-4o-mini');
  }
  if (env.REDIS_URL) {
    const { redisStore } = await import('./redis-store.ts');
    options.store = await redisStore(env.REDIS_URL);
  }
  return options;
}
