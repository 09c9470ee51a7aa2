/** Builds the `Response` that the app gets: the first response's status and headers, with the resumable body. */

import { isOwn } from '../base/own';
import { classes } from '../retry/classes';

const READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const;

/** Gives the reason for which the body has failed, if it has. */
type Failure = () => { reason: unknown } | undefined;

/** Copies the members that the `Response` constructor cannot set from `first` to `response`. */
function withFetchedMembers(response: Response, first: Response, failure: Failure): Response {
  const define = (name: string, value: unknown): void => {
    Object.defineProperty(response, name, { value, writable: typeof value === 'function', configurable: true });
  };
  for (const name of ['url', 'redirected', 'type', 'statusText', 'headers'] as const) define(name, first[name]);
  const { clone } = response;
  define('clone', () => withFetchedMembers(clone.call(response), first, failure));
  if (isOwn(response.constructor)) return response;

  // A browser's readers hide a stream's error behind one of their own, which in Firefox is an AbortError.
  const unmask = (error: unknown): Promise<never> => Promise.reject((failure() ?? { reason: error }).reason);
  for (const name of READERS) {
    const read: (() => Promise<unknown>) | undefined = response[name];
    if (read) define(name, () => read.call(response).catch(unmask));
  }
  return response;
}

/** A copy of `first` with another body. It has this package's `Response` class if `first` does, or else the host's. */
export function withBody(first: Response, body: ReadableStream, failure: Failure): Response {
  const Class = isOwn(first.constructor) ? (first.constructor as typeof Response) : classes().Response;
  // `blob()` and `formData()` take the type from the response's internal headers.
  const type = first.headers.get('content-type');
  // A server may send a status that no constructor takes.
  const status = Math.min(first.status, 599);
  return withFetchedMembers(
    new Class(body, { status, headers: type === null ? [] : [['content-type', type]] }),
    first,
    failure,
  );
}
