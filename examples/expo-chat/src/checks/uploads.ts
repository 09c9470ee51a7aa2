// Checks that the server gets exactly what the app uploads.
import { plural } from '../format';
import { sampleBytes } from '../sample';
import { type Check, echo } from './context';
import { expectEqual, expectTrue } from './expect';

const SIZE = 100_000;
const INTACT = { size: SIZE, isSample: true };

export const uploadChecks: Check[] = [
  {
    id: 'upload-bytes',
    title: 'Bytes as the body',
    async run(context) {
      expectEqual('The upload', (await echo(context, { method: 'POST', body: sampleBytes(SIZE) })).body, INTACT);
    },
  },
  {
    id: 'upload-file',
    title: 'A file as the body',
    async run(context) {
      const body = await context.device.createFile('body.bin', sampleBytes(SIZE));
      expectEqual('The upload', (await echo(context, { method: 'PUT', body })).body, INTACT);
    },
  },
  {
    id: 'upload-form',
    title: 'A form with a file and its name',
    async run(context) {
      const body = new FormData();
      body.append('caption', 'Grüße 🌊');
      body.append('file', await context.device.createFile('part.bin', sampleBytes(SIZE)));
      const { form } = await echo(context, { method: 'POST', body });
      expectEqual('The form', form, { caption: 'Grüße 🌊', file: { name: 'part.bin', ...INTACT } });
    },
  },
  {
    id: 'upload-progress',
    title: 'Progress counts up to the total',
    async run(context) {
      const counts: number[] = [];
      const body = sampleBytes(10 * SIZE);
      await echo(context, { method: 'POST', body, onUploadProgress: ({ loaded }) => counts.push(loaded) });
      expectEqual('The last count', counts.at(-1), body.length);
      const isRising = counts.every((count, index) => count >= (counts[index - 1] ?? 0));
      expectTrue(isRising, 'The count went down');
      return plural(counts.length, 'update');
    },
  },
];
