// What the tests of real clients share. A case is `{ headers, halves, read }`: a reply in two halves, and a function
// of `(baseUrl, onPiece)` that asks for it with the client. Each half holds one of `PIECES`.
import { client, GATE } from '../../../../support/client.js';
import { equal, hex } from '../../../../support/harness.js';

export const PIECES = ['Hé', 'llo'];

export const event = (data, name) => `${name ? `event: ${name}\n` : ''}data: ${JSON.stringify(data)}\n\n`;

const step = (half) => (typeof half === 'string' ? { text: half } : { hex: hex(half) });

/** The server holds the second half back until the client has handed over its first piece. */
export async function checkStreams(context, { headers, halves, read }) {
  const reply = client(context).script({ headers, steps: [step(halves[0]), GATE, step(halves[1])] });
  const pieces = [];
  let early;
  await read(reply.base, (piece) => {
    pieces.push(piece);
    early ??= reply.state().then((state) => reply.open().then(() => !state.finished));
  });
  equal([pieces, await early], [PIECES, true]);
}

/** The reply is asked for whole, and all of it arrives. `reply` is a script to use again. */
export async function checkArrivesWhole(context, { headers, halves, read }, reply = undefined) {
  const { base } = reply ?? client(context).script({ headers, steps: halves.map(step) });
  const pieces = [];
  await read(base, (piece) => pieces.push(piece));
  equal([pieces, context.device.sent.at(-1).responseType], [PIECES, 'blob']);
}
