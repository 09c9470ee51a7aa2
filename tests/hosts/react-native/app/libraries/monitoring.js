// Makes the same requests under a monitoring tool, with this package loaded before it, after it or not at all.
import { client, EVENTS, GATE } from '../../../../support/client.js';
import { drain, hex, unhex } from '../../../../support/harness.js';

const PHOTO = 'file:///documents/photo.png';
const PLAIN = { 'content-type': 'text/plain' };
const ASKS_FOR_EVENTS = { headers: { Accept: 'text/event-stream' } };

/** Gives what the app got from each request, by its label. The last is the one that shows whether it streams. */
async function makeRequests({ origin, device, file, expoFetch }) {
  const send = (...values) => globalThis.fetch(...values);
  const { script } = client({ origin, fetch: send });
  const echo = (label) => `${origin}/echo?label=${label}`;
  const play = (label, plan) => `${script(plan).url}&label=${label}`;
  const json = async (...values) => (await send(...values)).json();
  const text = async (...values) => (await send(...values)).text();
  const failure = (promise) =>
    promise.then(
      () => 'no failure',
      () => 'failed',
    );
  const got = {};

  got.get = await json(echo('get'), { headers: { 'x-mine': '1' } });
  const headers = { 'content-type': 'application/json' };
  got.post = await json(echo('post'), { method: 'POST', body: '{"a":"é"}', headers });
  got.request = await json(new Request(echo('request'), { method: 'PUT', body: 'hi', headers: { 'x-mine': '2' } }));

  device.files.set(PHOTO, unhex('89504e4700ff'));
  const form = new FormData();
  form.append('photo', file(PHOTO));
  got.upload = await json(echo('upload'), { method: 'POST', body: form });

  got.missing = await text(play('missing', { status: 404, headers: PLAIN, steps: [{ text: 'gone' }] }));
  got.binary = hex(new Uint8Array(await (await send(play('binary', { steps: [{ hex: '00ff80' }] }))).arrayBuffer()));
  got.events = await text(play('events', { headers: EVENTS, steps: [{ text: 'data: é\n\n' }] }), ASKS_FOR_EVENTS);
  got.lost = await failure(send(`${origin}/hang-up?label=lost`));

  const held = script({ hold: true });
  const controller = new AbortController();
  const aborted = failure(send(`${held.url}&label=aborted`, { signal: controller.signal }));
  await held.saw('requests');
  controller.abort();
  got.aborted = await aborted;

  got.last = await streamed(script, send, expoFetch);
  return got;
}

/** Gives the response in the chunks that it came in. Through Expo's fetch it needs no streaming hint. */
async function streamed(script, send, expoFetch) {
  const endpoint = script({ headers: EVENTS, steps: [{ text: 'first' }, GATE, { text: 'second' }] });
  const canStream = expoFetch || 'body' in Response.prototype;
  if (!canStream) await endpoint.open();
  const response = await send(`${endpoint.url}&label=last`, expoFetch ? {} : ASKS_FOR_EVENTS);
  if (!canStream) return [await response.text()];

  const decode = (bytes) => new TextDecoder().decode(bytes);
  const reader = response.body.getReader();
  let first = '';
  while (first === '') first = decode((await reader.read()).value);
  await endpoint.open();
  return [first, decode(await drain(reader))];
}

/** `order` says when this package loads: 'first', 'last' or 'never'. */
export default async function monitoring(startTool, order, context) {
  if (order === 'first') require('rill-fetch/auto');
  const record = startTool();
  if (order === 'last') require('rill-fetch/auto');
  let got;
  const recorded = await record(async () => {
    got = await makeRequests(context);
  });
  return { got, recorded };
}
