// Checks that the app gets exactly the bytes that the server sent. React Native decodes streamed text natively.
import { sampleBytes } from '../sample';
import type { Check, Context } from './context';
import { expectBytes, expectEqual } from './expect';
import { readLines } from './lines';
import { encode, remoteResponse } from './remote';

const BOM = '\ufeff';
const FILE_SIZE = 300_000;

/** Sends each chunk in a packet of its own, and compares the whole body. */
async function expectExactChunks(context: Context, first: string, ...later: string[]): Promise<void> {
  const whole = encode(first + later.join(''));
  const remote = await remoteResponse(context, { first, length: whole.length });
  const response = await remote.request();

  async function sendRest() {
    for (const chunk of later) await remote.write(encode(chunk));
    await remote.end();
  }
  const [bytes] = await Promise.all([response.bytes(), sendRest()]);
  expectBytes(bytes, whole);
}

export const byteChecks: Check[] = [
  {
    id: 'split-characters',
    title: 'Characters split across packets',
    async run(context) {
      const remote = await remoteResponse(context, { first: 'data: start\n\ndata: ' });
      const lines = readLines(await remote.request());

      async function sendByteByByte() {
        for (const byte of encode('é好🌊\n\n')) await remote.write(Uint8Array.of(byte));
        await remote.end();
      }
      const [text] = await Promise.all([lines.rest(), sendByteByByte()]);
      expectEqual('The text', text, ['data: start', 'data: é好🌊']);
    },
  },
  {
    id: 'leading-bom',
    title: 'A byte-order mark at the start',
    run: (context) => expectExactChunks(context, `${BOM}data: café one\n\n`, 'data: two\n\n'),
  },
  {
    id: 'later-bom',
    title: 'A byte-order mark in a later packet',
    run: (context) => expectExactChunks(context, 'data: one\n\ndata: ', `${BOM}two\n\n`, 'data: three\n\n'),
  },
  {
    id: 'binary',
    title: 'Binary data, with every byte value',
    async run({ fetch, url }) {
      expectBytes(await (await fetch(url('file'))).bytes(), sampleBytes(FILE_SIZE));
    },
  },
  {
    id: 'gzip',
    title: 'A gzipped response',
    async run({ fetch, url }) {
      expectBytes(await (await fetch(url('gzip'))).bytes(), sampleBytes(FILE_SIZE));
    },
  },
];
