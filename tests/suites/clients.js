// Real clients, unmodified, through the recipes of docs/recipes.md.
import axios from 'axios';
import ky from 'ky';
import * as recipes from '../../build/recipes/index.js';
import { client, EVENTS, GATE } from '../support/client.js';
import { equal, ok, reasonOf } from '../support/harness.js';

const event = (data, name) => `${name ? `event: ${name}\n` : ''}data: ${JSON.stringify(data)}\n\n`;
const completion = (content, end = null) =>
  event({ id: 'c', created: 1, model: 'm', choices: [{ index: 0, delta: { content }, finish_reason: end }] });
const delta = (text) =>
  event({ type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text } }, 'content_block_delta');
const COMPLETIONS = [completion('Hé'), `${completion('llo', 'stop')}data: [DONE]\n\n`];

const byUrl = (endpoint) => endpoint.url;
const asChat = (endpoint) => ({
  baseURL: endpoint.base,
  token: 'none',
  model: 'm',
  messages: [{ role: 'user', content: 'Hi' }],
});

/** For each recipe: how it is pointed at a response, and the response's two halves. */
const CASES = {
  readEvents: [byUrl, 'data: Hé\n\n', ': comment\ndata: llo\n\n'],
  readLines: [byUrl, '"Hé"\n"l', 'lo"'],
  readItems: [byUrl, '{"items":["Hé",', '"llo"]}'],
  askOpenAI: [asChat, ...COMPLETIONS],
  askAnthropic: [asChat, delta('Hé'), delta('llo') + event({ type: 'message_stop' }, 'message_stop')],
  askWithAiSdk: [asChat, ...COMPLETIONS],
  readWithAxios: [byUrl, 'Hé', 'llo'],
  readWithKy: [byUrl, 'Hé', 'llo'],
};

export default function clients(test, { origin }) {
  const { script } = client({ origin, fetch });

  for (const [name, recipe] of Object.entries(recipes)) {
    test(`${name} sees its first chunk before the server sends the last`, async () => {
      const [target, first, last] = CASES[name];
      const endpoint = script({ headers: EVENTS, steps: [{ text: first }, GATE, { text: last }] });
      const chunks = [];
      let early;
      await recipe(target(endpoint), (chunk) => {
        chunks.push(typeof chunk === 'string' ? chunk : new TextDecoder().decode(chunk));
        early ??= endpoint.state().then((state) => endpoint.open().then(() => !state.finished));
      });
      equal([chunks, await early], [['Hé', 'llo'], true]);
    });
  }

  test('axios and ky post JSON and forms, and report an error status', async () => {
    const [url, missing, form] = [
      `${origin}/echo`,
      script({ status: 404, steps: [{ text: 'gone' }] }).url,
      new FormData(),
    ];
    form.append('a', 'é');
    const api = axios.create({ adapter: 'fetch' });
    equal(
      [(await api.post(url, { a: 'é' })).data.text, (await ky.post(url, { json: { a: 'é' } }).json()).text],
      ['{"a":"é"}', '{"a":"é"}'],
    );
    for (const { text, headers } of [(await api.post(url, form)).data, await ky.post(url, { body: form }).json()]) {
      ok(
        text.startsWith(`--${/boundary=(.+)/.exec(headers['content-type'])[1]}\r\n`) && text.includes('\r\né\r\n'),
        text,
      );
    }
    equal(
      [(await reasonOf(api.get(missing))).response.status, (await reasonOf(ky.get(missing))).response.status],
      [404, 404],
    );
  });
}
