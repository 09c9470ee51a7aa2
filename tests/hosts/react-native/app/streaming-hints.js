// The default rule: which requests show that their response will be a stream of text.
import { client } from '../../../support/client.js';
import { equal, ok, rejects, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

const json = (value, headers) => ({ method: 'POST', body: JSON.stringify(value), headers });
const accept = (type) => ({ headers: { Accept: type } });

const HINTS = {
  useChat: ['', json({ id: 'a', messages: [], trigger: 'submit-message' })],
  'alt=sse': ['?key=k&alt=sse'],
  ':streamGenerateContent': ['/models/m:streamGenerateContent?key=k'],
  '@defer': ['', accept('multipart/mixed;deferSpec=20220824,application/json')],
  '@stream': ['', accept('multipart/mixed;incrementalSpec=v0.2, application/json')],
  'a subscription': ['', accept('multipart/mixed;boundary=graphql;subscriptionSpec=1.0,application/json')],
  tRPC: ['', { headers: { 'trpc-accept': 'application/jsonl' } }],
  LangGraph: ['/threads/1/runs/stream?a=1', json({ stream_mode: ['values'] })],
};

const NOT_HINTS = {
  'a path that ends in /stream': ['/speech/stream', json({ text: 'a' })],
  'a prompt': ['', json({ prompt: 'a' })],
  'messages alone': ['', json({ messages: [] })],
  'a trigger alone': ['', json({ trigger: 'a' })],
  'messages and a trigger below the top': ['', json({ a: { messages: [], trigger: 'a' } })],
  'messages and a trigger with an Accept': ['', json({ messages: [], trigger: 'a' }, { Accept: '*/*' })],
  'another alt': ['?alt=sse2&salt=sse#&alt=sse'],
  ':streamGenerateContent in a query': ['?q=m:streamGenerateContent'],
  'multipart/mixed alone': ['', accept('multipart/mixed, application/json;deferSpec=1')],
  'another trpc-accept': ['', { headers: { 'trpc-accept': 'application/json' } }],
  'stream_mode to another path': ['/runs/wait', json({ stream_mode: ['values'] })],
  '/runs/stream with no stream_mode': ['/runs/stream', json({ input: 'a' })],
};

const BINARY_TYPES = ['audio/mpeg', 'application/json, image/*', 'application/octet-stream', 'application/x-protobuf'];

export default function streamingHints(test, context) {
  const { fetch } = context;
  const { script } = client(context);

  async function asksForText([path, init]) {
    const { base } = script({ headers: { 'content-type': 'text/plain' }, steps: [{ text: 'a' }] });
    equal(await (await fetch(base + path, init)).text(), 'a');
    return device.sent[device.sent.length - 1].responseType === 'text';
  }

  test("each client's streaming hint makes a request stream", async () => {
    for (const [name, request] of Object.entries(HINTS)) ok(await asksForText(request), name);
  });

  test('what a request for a file may also show is no streaming hint', async () => {
    for (const [name, request] of Object.entries(NOT_HINTS)) ok(!(await asksForText(request)), name);
  });

  test('a binary Accept beats the default rule, and the response arrives', async () => {
    for (const type of BINARY_TYPES) {
      const { url } = script({ headers: { 'content-type': 'audio/mpeg' }, steps: [{ hex: 'fffb9064' }] });
      const response = await fetch(url, json({ input: 'hi', stream: true }, { Accept: type }));
      equal(await response.bytes(), unhex('fffb9064'), type);
    }
    ok(await asksForText(['', json({ stream: true }, { Accept: 'application/vnd.api+json, image/svg+xml' })]));
  });

  test('a binary response to a request for text is an error, and never a success with bytes missing', async () => {
    const responses = [
      ['audio/mpeg', ['fffb9064ffff00ff']],
      ['audio/mpeg', ['494433', 'fffb']],
      ['application/octet-stream', ['fffb9064ffff00ff']],
      ['application/octet-stream', ['5249464624000000', 'fffb9064ffff00ff']],
    ];
    for (const [type, chunks] of responses) {
      for (const length of [{}, { 'content-length': chunks.join('').length / 2 }]) {
        const steps = chunks.flatMap((hex) => [{ hex }, { wait: 25 }]);
        const { url } = script({ headers: { 'content-type': type, ...length }, steps });
        const response = await fetch(url, json({ input: 'hi', stream: true }));
        await rejects(response.bytes(), 'TypeError', /not text.*textStreaming: false/);
      }
    }
  });

  test('text that a server labels as octet-stream still streams', async () => {
    const { url } = script({ steps: [{ text: '{"a":"é"}' }] });
    equal(await (await fetch(url, json({ stream: true }))).json(), { a: 'é' });
  });
}
