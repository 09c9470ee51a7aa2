// One process of the chat server, for the tests with Redis. Unlike main.ts, it has users and quick heartbeats.
import { importExample } from '../support/chat-server.mjs';

const { createChatHandler } = await importExample('chat');
const { optionsFromEnv } = await importExample('config');
const { serve } = await importExample('serve');

const userOf = (request) => request.headers.get('x-user');
const handler = createChatHandler({ ...(await optionsFromEnv(process.env)), userOf, heartbeatMs: 1000 });
const { url } = await serve(handler, { port: 0 });
console.log(`Listening on ${url}`);
