// What the tests of real clients share. A case is `{ headers, halves, read }`: a response in two halves, and a function
// of `(baseUrl, onChunk)` that asks for it with the client. Each half holds one of `CHUNKS`.
import { client, GATE } from '../../../../support/client.js';
import { equal, hex } from '../../../../support/harness.js';

export const CHUNKS = ['Hé', 'llo'];

export const event = (data, name) => `${name ? `event: ${name}\n` : ''}data: ${JSON.stringify(data)}\n\n`;

const step = (half) => (typeof half === 'string' ? { text: half } : { hex: hex(half) });

/** The server holds the second half back until the client has handed over its first chunk. */
export async function checkStreams(context, { headers, halves, read }) {
  const endpoint = client(context).script({ headers, steps: [step(halves[0]), GATE, step(halves[1])] });
  const chunks = [];
  let early;
  await read(endpoint.base, (chunk) => {
    chunks.push(chunk);
    early ??= endpoint.state().then((state) => endpoint.open().then(() => !state.finished));
  });
  equal([chunks, await early], [CHUNKS, true]);
}

/** The response is asked for whole, and all of it arrives. `endpoint` is a script to use again. */
export async function checkArrivesWhole(context, { headers, halves, read }, endpoint = undefined) {
  const { base } = endpoint ?? client(context).script({ headers, steps: halves.map(step) });
  const chunks = [];
  await read(base, (chunk) => chunks.push(chunk));
  equal([chunks, context.device.sent.at(-1).responseType], [CHUNKS, 'blob']);
}
