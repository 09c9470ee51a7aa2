// Real clients whose responses are text, but whose requests do not show it.
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { FunctionsClient } from '@supabase/functions-js';
import { EVENTS } from '../../../../support/client.js';
import { event, CHUNKS } from './responses.js';

/** Each has the `path` that its request ends in. */
export const WITHOUT_HINTS = {
  oRPC: {
    path: '/rpc/chat',
    headers: EVENTS,
    halves: CHUNKS.map((json) => event({ json }, 'message')),
    async read(base, onChunk) {
      const api = createORPCClient(new RPCLink({ url: `${base}/rpc` }));
      for await (const text of await api.chat({ question: 'Hi' })) onChunk(text);
    },
  },

  'Supabase functions': {
    path: '/functions/v1/chat',
    headers: EVENTS,
    halves: CHUNKS.map((text) => event(text)),
    async read(base, onChunk) {
      const functions = new FunctionsClient(`${base}/functions/v1`);
      const { data, error } = await functions.invoke('chat', { body: { question: 'Hi' } });
      if (error) throw error;
      for await (const text of data.body.pipeThrough(new TextDecoderStream())) {
        for (const [, json] of text.matchAll(/^data: (.+)$/gm)) onChunk(JSON.parse(json));
      }
    },
  },
};
