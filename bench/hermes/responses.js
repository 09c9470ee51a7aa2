// What the benchmarks on Hermes receive, and how they read it.

const OTHER_HEADERS = Array.from({ length: 11 }, (_, index) => [`X-Header-${index}`, `the value of header ${index}`]);
export const HEADERS = Object.fromEntries([['Content-Type', 'application/json'], ...OTHER_HEADERS]);
export const SMALL_RESPONSE = { id: 7, name: 'A small value', tags: ['one', 'two'] };
export const event = (index) => `data: {"id":${10_000 + index},"choices":[{"delta":{"content":"word"}}]}\n\n`;

/** Counts the bytes, and looks at the last of each chunk, which is always a line feed. */
export function countBytes(response) {
  const reader = response.body.getReader();
  let size = 0;
  function next({ done, value }) {
    if (done) return size;
    size += value[value.length - 1] === 10 ? value.length : NaN;
    return reader.read().then(next);
  }
  return reader.read().then(next);
}
