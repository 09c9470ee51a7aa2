/** Async iteration for streams that lack it. Used by `create.ts` and by `install()`. */

import { asyncIterator, hide, type Stream } from './class';

/** An implementation of `ReadableStream.prototype.values`. */
export function iterate(this: Stream, options?: { preventCancel?: boolean }): AsyncIterator<unknown> {
  const reader = this.getReader();
  const release = (): void => reader.releaseLock();
  let finished = false;
  const iterator: AsyncIterator<unknown> = {
    next: () =>
      finished
        ? Promise.resolve({ done: true, value: undefined })
        : reader.read().then(
            (step) => (step.done && ((finished = true), release()), step as IteratorResult<unknown>),
            (error: unknown) => ((finished = true), release(), Promise.reject(error)),
          ),
    return(value: unknown) {
      const cancelled = finished || options?.preventCancel ? undefined : reader.cancel(value);
      finished = true;
      release();
      return Promise.resolve(cancelled).then(() => ({ done: true, value }));
    },
  };
  hide(iterator, asyncIterator, () => iterator);
  return iterator;
}
