// Writes the results as plain text that can be pasted into a bug report.
import { automaticChecks, guidedChecks } from './index';
import type { Result } from './run';

/** By the check's id, and then by the transport's name. */
export type Results = Record<string, Record<string, Result | undefined> | undefined>;

export function tally(results: Results) {
  const all = Object.values(results).flatMap((byTransport) => Object.values(byTransport ?? {}));
  const passed = all.filter((result) => result?.passed).length;
  return { passed, failed: all.length - passed };
}

export function formatReport(versions: Record<string, string>, transports: string[], results: Results): string {
  const { passed, failed } = tally(results);
  const lines = ['rill-fetch device report', ''];
  for (const [name, version] of Object.entries(versions)) lines.push(`${name}: ${version}`);
  lines.push(`Result: ${passed} passed, ${failed} failed`);
  for (const transport of transports) {
    lines.push('', `Through ${transport}`);
    for (const { id, title } of [...automaticChecks, ...guidedChecks]) {
      const result = results[id]?.[transport];
      const outcome = result ? (result.passed ? 'pass' : 'FAIL') : 'not run';
      lines.push(`[${outcome}] ${title}${result?.detail ? `: ${result.detail}` : ''}`);
    }
  }
  return lines.join('\n');
}
