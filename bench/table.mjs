// Medians, and the lines of the report.

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2));

/** Runs the contenders in turn, `rounds` times over, so that a busy moment hits all of them. */
export async function medians(rounds, contenders) {
  const samples = Object.keys(contenders).map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of Object.values(contenders).entries()) samples[index].push(await measure());
  }
  return Object.fromEntries(Object.keys(contenders).map((name, index) => [name, median(samples[index])]));
}

/** `limits` has, for each name to compare with, the highest ratio that meets the target, or `null`. */
export function row(work, { rill, ...others }, limits = {}, unit = 'ms') {
  const compare = ([name, value]) => {
    const verdict = limits[name] ? `, target ${limits[name]}x: ${rill / value <= limits[name] ? 'met' : 'MISSED'}` : '';
    return `\n    ${name}: ${figure(value)} ${unit}${value > 0 ? ` (${figure(rill / value)}x${verdict})` : ''}`;
  };
  console.log(`${work}\n    rill-fetch: ${figure(rill)} ${unit}${Object.entries(others).map(compare).join('')}`);
}
