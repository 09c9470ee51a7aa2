// Which real clients stream. All do through Expo's fetch. Without it, they need a streaming hint or an option.
import { BINARY, s3 } from './binary.js';
import { checkArrivesWhole, checkStreams } from './responses.js';
import { WITH_HINTS } from './with-hints.js';
import { WITHOUT_HINTS } from './without-hints.js';

export default function clients(test, context) {
  const { rill, expoFetch, control } = context;

  for (const [name, each] of Object.entries(expoFetch ? { ...WITH_HINTS, ...WITHOUT_HINTS, ...BINARY } : WITH_HINTS)) {
    test(`${name} streams with no option`, () => checkStreams(context, each));
  }

  if (!control) s3(test, context);
  if (expoFetch) return;

  for (const [name, each] of Object.entries({ ...WITHOUT_HINTS, ...BINARY })) {
    test(`${name} gets its whole response at the end`, () => checkArrivesWhole(context, each));
  }

  for (const [name, each] of Object.entries(WITHOUT_HINTS)) {
    test(`${name} streams with the textStreaming option`, async () => {
      const undo = rill.install({ textStreaming: (request) => request.url.endsWith(each.path) || undefined });
      await checkStreams(context, each).finally(undo);
    });
  }
}
