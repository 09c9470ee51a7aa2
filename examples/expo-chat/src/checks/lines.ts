// Reads a streamed response line by line, for the device checks.
import { expectEqual } from './expect';

export function readLines(response: Response) {
  if (!response.ok) throw new Error(`The server responded with ${response.status}`);
  if (!response.body) throw new Error('The response has no body to stream');
  const reader = response.body.getReader();
  const decoder = new TextDecoder();
  let lines: string[] = [];
  let unfinished = '';

  /** Resolves to the next line that is not empty and is no event id, or to `undefined` at the end. */
  async function next(): Promise<string | undefined> {
    while (lines.length === 0) {
      const { done, value } = await reader.read();
      if (done) return undefined;
      const parts = (unfinished + decoder.decode(value, { stream: true })).split('\n');
      unfinished = parts.pop() ?? '';
      lines = parts.filter((line) => line !== '' && !line.startsWith('id:'));
    }
    return lines.shift();
  }

  async function rest(): Promise<string[]> {
    const all: string[] = [];
    for (let line = await next(); line !== undefined; line = await next()) all.push(line);
    return all;
  }

  return { next, rest, cancel: () => reader.cancel() };
}

/** Reads a response of the route `events` to its end. Each event must come once and in order. */
export async function expectNumberedEvents(response: Response, count: number): Promise<void> {
  const lines = readLines(response);
  for (let number = 1; number <= count; number++) expectEqual(`Event ${number}`, await lines.next(), `data: ${number}`);
  expectEqual('The end', await lines.rest(), ['data: [DONE]']);
}
