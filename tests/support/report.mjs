import assert from 'node:assert/strict';
import { runSuites } from './harness.js';

/** Shows the results from another host as subtests. */
export async function report(t, results) {
  assert.ok(results.length > 0, 'no test ran');
  for (const { name, error } of results) await t.test(name, () => assert.ok(error === undefined, error));
}

export const runHere = async (t, suites, context) => report(t, await runSuites(suites, context));
