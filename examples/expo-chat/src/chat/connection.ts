// Connects useChat to the server through a resumable fetch. This is the part to copy into your own app.
import { DefaultChatTransport, generateId } from 'ai';
import { createResumableFetch, type StreamState } from 'rill-fetch/resume';
import { platform } from '../platform';
import { authorization, server } from '../server';

/** What has happened to the request that answers a question. */
export interface ConnectionEvent {
  questionId: string;
  state: StreamState | 'done' | 'aborted' | 'failed';
  attempt?: number;
  error?: string;
}

/** `questionToResume` is the question whose answer was still arriving when the app last closed. */
export function connect(chatId: string, questionToResume: string, onEvent: (event: ConnectionEvent) => void) {
  const questionOf = (request: Request) => request.headers.get('X-Question-Id') ?? '';

  const fetch = createResumableFetch({
    // The server keeps one answer for each Idempotency-Key and replays it, so a POST is safe to send again.
    idempotent: true,
    isLast: (event) => event.data === '[DONE]',
    // Three of this server's heartbeats, which come every two seconds.
    stallTimeout: 6000,
    appState: platform.appState,
    connectivity: platform.connectivity,
    onState: (state, { request, attempt }) => onEvent({ questionId: questionOf(request), state, attempt }),
    onEnd: ({ request, reason }) => onEvent({ questionId: questionOf(request), state: reason }),
  });

  // rill-fetch would make up a key. The app makes its own, so that Stop can name an answer that has not begun.
  let key: string | undefined;
  let questionId = questionToResume;

  const transport = new DefaultChatTransport({
    api: `${server.url}/api/chat`,
    fetch,
    // Only the Cut and Stall buttons need X-Chat-Id.
    headers: { ...authorization, 'X-Chat-Id': chatId },
    prepareSendMessagesRequest({ id, messages, trigger, headers }) {
      key = generateId();
      questionId = messages.at(-1)?.id ?? '';
      return {
        body: { id, messages, trigger },
        headers: { ...headers, 'Idempotency-Key': key, 'X-Question-Id': questionId },
      };
    },
    prepareReconnectToStreamRequest: ({ headers }) => ({ headers: { ...headers, 'X-Question-Id': questionId } }),
  });

  /** Closing the connection does not stop the model, since the server takes that for a cut. This does. */
  async function stopAnswer(): Promise<void> {
    const url = `${server.url}/api/chat/${chatId}/stream${key ? `?key=${key}` : ''}`;
    const response = await fetch(url, { method: 'DELETE', headers: authorization });
    if (!response.ok) throw new Error(`The server responded with ${response.status}.`);
  }

  /** For useChat. A refusal or a model's error is a response like any other to fetch, so `onEnd` cannot report it. */
  const onError = ({ message }: Error) => onEvent({ questionId, state: 'failed', error: message });

  return { transport, stopAnswer, onError };
}
