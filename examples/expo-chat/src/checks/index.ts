// All the device checks, in the order of the screen and the report.
import { byteChecks } from './bytes';
import type { Check } from './context';
import { httpChecks } from './http';
import { interruptionChecks } from './interruptions';
import { resumingChecks } from './resuming';
import { streamingChecks } from './streaming';
import { uploadChecks } from './uploads';

export { guidedChecks } from './guided';

export const groups: { title: string; checks: Check[] }[] = [
  { title: 'Streaming', checks: streamingChecks },
  { title: 'Exact bytes', checks: byteChecks },
  { title: 'Aborts and cuts', checks: interruptionChecks },
  { title: 'Resuming', checks: resumingChecks },
  { title: 'HTTP', checks: httpChecks },
  { title: 'Uploads', checks: uploadChecks },
];

export const automaticChecks = groups.flatMap((group) => group.checks);
