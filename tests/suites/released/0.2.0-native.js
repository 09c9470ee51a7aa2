// Part of a program written against the docs of release 0.2.0. Do not change it to suit a later one.
import { client, GATE } from '../../support/client.js';
import { drain, equal, ok, pattern, unhex } from '../../support/harness.js';

const post = (body) => ({ method: 'POST', body: JSON.stringify(body) });

/** For each sign that a reply is text: what ends the URL, and the options. */
const SIGNS = {
  "the AI SDK's": ['', post({ messages: [], trigger: 'submit-message' })],
  "Gemini's query": ['?alt=sse'],
  "Gemini's path": ['/models/a:streamGenerateContent', post({})],
  "Apollo's": ['', { headers: { Accept: 'multipart/mixed;deferSpec=20220824' } }],
  "tRPC's": ['', { headers: { 'trpc-accept': 'application/jsonl' } }],
  "LangGraph's": ['/runs/stream', post({ stream_mode: ['values'] })],
};

/** What only React Native has. */
export default function native(test, { origin }) {
  const { script, echo } = client({ origin, fetch: (...given) => fetch(...given) });

  for (const [name, [ending, init]] of Object.entries(SIGNS)) {
    test(`${name} sign makes a request stream`, async () => {
      const reply = script({ headers: { 'content-type': 'text/plain' }, steps: [{ text: 'a' }, GATE] });
      const reader = (await fetch(reply.base + ending, init)).body.getReader();
      equal([(await reader.read()).value[0], (await reply.state()).finished], [97, undefined]);
      await reader.cancel();
    });
  }

  test('an Accept that names a binary type outweighs a sign', async () => {
    const init = { ...post({ stream: true }), headers: { Accept: 'audio/mpeg' } };
    equal(await (await fetch(script({ steps: [{ hex: 'fffb90' }] }).url, init)).bytes(), unhex('fffb90'));
  });

  test('a Blob has its four readers', async () => {
    const blob = new Blob(['é']);
    equal(await blob.text(), 'é');
    for (const bytes of [await blob.bytes(), new Uint8Array(await blob.arrayBuffer()), await drain(blob.stream())]) {
      equal(bytes, unhex('c3a9'));
    }
  });

  test('a Blob and a File take bytes, which can be sent and read with FileReader', async () => {
    const file = new File([unhex('00ff')], 'a.bin');
    const blob = new Blob([file, unhex('80')]);
    equal(
      [file.name, blob instanceof Blob, (await echo({ method: 'POST', body: blob })).hex],
      ['a.bin', true, '00ff80'],
    );
    const reader = new FileReader();
    await new Promise((resolve) => {
      reader.onload = resolve;
      reader.readAsArrayBuffer(blob);
    });
    equal(new Uint8Array(reader.result), unhex('00ff80'));
  });

  test('a reply that middleware has wrapped anew still gives its blob', async () => {
    const response = await fetch(script({ steps: [{ fill: 300 }] }).url);
    equal(await (await new Response(response.body, response).blob()).bytes(), pattern(300));
  });

  test('a data: URL is fetched, with its type', async () => {
    const response = await fetch('data:text/plain;base64,w6k=');
    equal([response.headers.get('content-type'), await response.text()], ['text/plain', 'é']);
  });

  test('what the built-in fetch takes is taken, and headers.map can be read', async () => {
    equal((await echo({ headers: null, body: '', credentials: true })).method, 'GET');
    equal(new Headers({ 'X-Key': 'k' }).map, { 'x-key': 'k' });
  });

  test('a tool that patches XMLHttpRequest sees a request, and its header goes out', async () => {
    const { send } = XMLHttpRequest.prototype;
    XMLHttpRequest.prototype.send = function (body) {
      this.setRequestHeader('x-trace', '1');
      send.call(this, body);
    };
    const seen = await echo().finally(() => Object.assign(XMLHttpRequest.prototype, { send }));
    ok(seen.headers['x-trace'] === '1');
  });
}
