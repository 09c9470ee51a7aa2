// What the tests of rill-fetch/resume against real clients and servers share.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { appFolder } from '../../scripts/test/fixture-apps.mjs';
import { importPacked } from './packed.mjs';

export const { createResumableFetch } = await importPacked('rill-fetch/resume');

/** Loads a package of tests/hosts/react-native/libraries. The test file needs the line `// Apps: libraries`. */
export const requireLibrary = createRequire(join(appFolder('libraries'), 'package.json'));

/** Each makes a `fetch` from options of `createResumableFetch`, which the control ignores. */
export const FETCHES = {
  'the built-in fetch': () => fetch,
  'a resumable fetch': (options) => createResumableFetch({ retryDelay: 10, ...options }),
};

export const countTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

/** Waits for a condition, or for the end of the test `t`. */
export async function until(t, condition) {
  while (!condition()) await sleep(5, undefined, { signal: t.signal });
}
