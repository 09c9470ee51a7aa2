// Real clients whose replies are text, but whose requests do not show it.
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { FunctionsClient } from '@supabase/functions-js';
import { EVENTS } from '../../../../support/client.js';
import { event, PIECES } from './replies.js';

/** Each has the `path` that its request ends in. */
export const UNSIGNED = {
  oRPC: {
    path: '/rpc/chat',
    headers: EVENTS,
    halves: PIECES.map((json) => event({ json }, 'message')),
    async read(base, onPiece) {
      const api = createORPCClient(new RPCLink({ url: `${base}/rpc` }));
      for await (const text of await api.chat({ question: 'Hi' })) onPiece(text);
    },
  },

  'Supabase functions': {
    path: '/functions/v1/chat',
    headers: EVENTS,
    halves: PIECES.map((text) => event(text)),
    async read(base, onPiece) {
      const functions = new FunctionsClient(`${base}/functions/v1`);
      const { data, error } = await functions.invoke('chat', { body: { question: 'Hi' } });
      if (error) throw error;
      for await (const text of data.body.pipeThrough(new TextDecoderStream())) {
        for (const [, json] of text.matchAll(/^data: (.+)$/gm)) onPiece(JSON.parse(json));
      }
    },
  },
};
