// `npm start`: starts the server, and then Expo with the server's port and token. Arguments go to `expo start`.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { optionsFromEnv } from '../../chat-server/config.ts';
import { serve } from '../../chat-server/serve.ts';
import { createApp } from './app.ts';

const expoArguments = process.argv.slice(2);
const lan = !expoArguments.includes('--localhost');
const token = randomBytes(16).toString('hex');
const app = createApp(await optionsFromEnv(process.env));
const server = await serve(app, { lan, token, port: Number(process.env.PORT ?? 8787) }).catch((error) => {
  if (error.code !== 'EADDRINUSE') throw error;
  console.error(`Port ${error.port} is in use. Stop the program that has it, or set PORT to another.`);
  process.exit(1);
});
console.log(`The app's server is at ${server.url}`);

const cli = createRequire(import.meta.url).resolve('expo/bin/cli');
const expo = spawn(process.execPath, [cli, 'start', '--go', ...expoArguments], {
  cwd: fileURLToPath(new URL('..', import.meta.url)),
  env: { ...process.env, PORT: undefined, EXPO_PUBLIC_SERVER_PORT: String(server.port), EXPO_PUBLIC_TOKEN: token },
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => expo.kill(signal));
expo.on('exit', (code) => process.exit(code ?? 0));
