// Each other file here loads and starts a real monitoring tool. It gives a function that runs an action, and
// tells what the tool recorded of it, as lists of plain records.
import { sleep } from '../../../../../support/harness.js';

/** The tools hand their records on in tasks of their own. If one never comes, the comparison shows it. */
export async function until(condition) {
  for (let tries = 0; tries < 400 && !condition(); tries++) await sleep(5);
}

/** The requests that steer the test server have no label. */
export const isLabelled = ({ url }) => url.includes('label=');
