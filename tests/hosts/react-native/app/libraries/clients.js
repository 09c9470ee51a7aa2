// Which real clients stream: all of them through Expo's fetch, and without it those that show a sign or get an option.
import { BINARY, s3 } from './binary.js';
import { checkArrivesWhole, checkStreams } from './replies.js';
import { SIGNED } from './signed.js';
import { UNSIGNED } from './unsigned.js';

export default function clients(test, context) {
  const { rill, expoFetch, control } = context;

  for (const [name, each] of Object.entries(expoFetch ? { ...SIGNED, ...UNSIGNED, ...BINARY } : SIGNED)) {
    test(`${name} streams with no option`, () => checkStreams(context, each));
  }

  if (!control) s3(test, context);
  if (expoFetch) return;

  for (const [name, each] of Object.entries({ ...UNSIGNED, ...BINARY })) {
    test(`${name} gets its whole reply at the end`, () => checkArrivesWhole(context, each));
  }

  for (const [name, each] of Object.entries(UNSIGNED)) {
    test(`${name} streams with the textStreaming option`, async () => {
      const undo = rill.install({ textStreaming: (request) => request.url.endsWith(each.path) || undefined });
      await checkStreams(context, each).finally(undo);
    });
  }
}
