// Real clients whose requests show that the response will be text. None is given an option about fetch or streaming.
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { Defer20220824Handler, GraphQL17Alpha9Handler } from '@apollo/client/incremental';
import { getAI, getGenerativeModel } from '@firebase/ai';
import { initializeApp } from '@firebase/app';
import { GoogleGenAI } from '@google/genai/web';
import { Client as LangGraphClient } from '@langchain/langgraph-sdk/client';
import { createTRPCClient, httpBatchStreamLink } from '@trpc/client';
import { DefaultChatTransport, TextStreamChatTransport } from 'ai';
import { EVENTS } from '../../../../support/client.js';
import { event, CHUNKS } from './responses.js';

const [FIRST, LAST] = CHUNKS;

/** Calls a transport as `useChat` does. */
const chatThrough = (Transport) => async (base, onChunk) => {
  const messages = [{ id: '1', role: 'user', parts: [{ type: 'text', text: 'Hi' }] }];
  const transport = new Transport({ api: `${base}/api/chat` });
  const stream = await transport.sendMessages({ chatId: 'c', messages, trigger: 'submit-message' });
  for await (const chunk of stream) if (chunk.type === 'text-delta') onChunk(chunk.delta);
};

const candidate = (text) => event({ candidates: [{ index: 0, content: { role: 'model', parts: [{ text }] } }] });

const MULTIPART = { 'content-type': 'multipart/mixed; boundary="-"' };
const part = (value) => `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(value)}\r\n---`;
const multipart = (first, last) => [`\r\n---${part(first)}\r\n`, `${part(last).slice(2)}--\r\n`];

function apollo(base, incrementalHandler) {
  const link = new HttpLink({ uri: `${base}/graphql` });
  return new ApolloClient({ link, incrementalHandler, cache: new InMemoryCache(), devtools: { enabled: false } });
}

const deferWith = (Handler) => (base, onChunk) =>
  new Promise((resolve, reject) => {
    const query = gql`
      query {
        first
        ... @defer {
          last
        }
      }
    `;
    const watching = apollo(base, new Handler())
      .watchQuery({ query })
      .subscribe(({ data, dataState, error }) => {
        if (error) reject(error);
        if (data) onChunk(data.last ?? data.first);
        if (dataState === 'complete') resolve(watching.unsubscribe());
      });
  });

const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

/** The lines that settle one call of a tRPC batch: its promise, its result and its data. */
const settled = (call, next, data) =>
  lines(
    [call, 0, [[{ result: 0 }], ['result', 0, next]]],
    [next, 0, [[{ data: 0 }], ['data', 0, next + 1]]],
    [next + 1, 0, [[data]]],
  );

export const WITH_HINTS = {
  "the AI SDK's DefaultChatTransport": {
    headers: EVENTS,
    halves: [
      event({ type: 'text-start', id: 't' }) + event({ type: 'text-delta', id: 't', delta: FIRST }),
      `${event({ type: 'text-delta', id: 't', delta: LAST })}data: [DONE]\n\n`,
    ],
    read: chatThrough(DefaultChatTransport),
  },

  "the AI SDK's TextStreamChatTransport": {
    headers: { 'content-type': 'text/plain; charset=utf-8' },
    halves: CHUNKS,
    read: chatThrough(TextStreamChatTransport),
  },

  '@google/genai': {
    headers: EVENTS,
    halves: CHUNKS.map(candidate),
    async read(baseUrl, onChunk) {
      const { models } = new GoogleGenAI({ apiKey: 'none', httpOptions: { baseUrl } });
      for await (const chunk of await models.generateContentStream({ model: 'm', contents: 'Hi' })) onChunk(chunk.text);
    },
  },

  'Firebase AI': {
    headers: EVENTS,
    halves: CHUNKS.map(candidate),
    async read(base, onChunk) {
      // It keeps only the origin of a base URL, so the script travels as the name of the project.
      const { origin, pathname } = new URL(base);
      const app = initializeApp({ apiKey: 'none', appId: 'none', projectId: `../..${pathname}` }, pathname);
      const model = getGenerativeModel(getAI(app), { model: 'm' }, { baseUrl: origin });
      for await (const chunk of (await model.generateContentStream('Hi')).stream) onChunk(chunk.text());
    },
  },

  "Apollo's @defer, with deferSpec": {
    headers: MULTIPART,
    halves: multipart(
      { data: { first: FIRST }, hasNext: true },
      { incremental: [{ data: { last: LAST }, path: [] }], hasNext: false },
    ),
    read: deferWith(Defer20220824Handler),
  },

  "Apollo's @defer, with incrementalSpec": {
    headers: MULTIPART,
    halves: multipart(
      { data: { first: FIRST }, pending: [{ id: '0', path: [] }], hasNext: true },
      { incremental: [{ id: '0', data: { last: LAST } }], completed: [{ id: '0' }], hasNext: false },
    ),
    read: deferWith(GraphQL17Alpha9Handler),
  },

  "Apollo's subscriptions": {
    headers: MULTIPART,
    halves: multipart(...CHUNKS.map((said) => ({ payload: { data: { said } } }))),
    read: (base, onChunk) =>
      new Promise((complete, reject) => {
        const next = ({ data, error }) => (error ? reject(error) : onChunk(data.said));
        apollo(base)
          .subscribe({
            query: gql`
              subscription {
                said
              }
            `,
          })
          .subscribe({ next, complete });
      }),
  },

  "tRPC's httpBatchStreamLink": {
    headers: { 'content-type': 'application/json' },
    halves: [lines({ 0: [[0], [null, 0, 0]], 1: [[0], [null, 0, 1]] }) + settled(0, 2, FIRST), settled(1, 4, LAST)],
    async read(url, onChunk) {
      const api = createTRPCClient({ links: [httpBatchStreamLink({ url })] });
      await Promise.all([api.fast.query().then(onChunk), api.slow.query().then(onChunk)]);
    },
  },

  LangGraph: {
    headers: EVENTS,
    halves: CHUNKS.map((text) => event({ text }, 'values')),
    async read(apiUrl, onChunk) {
      const { runs } = new LangGraphClient({ apiUrl, apiKey: 'none' });
      for await (const { data } of runs.stream('thread', 'agent', { input: {}, streamMode: 'values' }))
        onChunk(data.text);
    },
  },
};
