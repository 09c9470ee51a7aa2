// `npm start`: runs the chat server. It takes `--port NUMBER` and `--lan`.
import { parseArgs } from 'node:util';
import { createChatHandler } from './chat.ts';
import { optionsFromEnv } from './config.ts';
import { serve } from './serve.ts';

try {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '8787' }, lan: { type: 'boolean' } } });
  if (!/^\d+$/.test(values.port)) throw new Error(`--port must be a number, not "${values.port}"`);
  const options = await optionsFromEnv(process.env);
  const { url, token } = await serve(createChatHandler(options), { port: Number(values.port), lan: values.lan });
  console.log(`Model: ${options.model ? 'from OPENAI_BASE_URL' : 'scripted'}`);
  console.log(`Store: ${options.store ? 'Redis' : 'memory'}`);
  if (token) console.log(`Send this header: Authorization: Bearer ${token}`);
  console.log(`Listening on ${url}/api/chat`);
} catch (error) {
  console.error(`The server cannot start: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
