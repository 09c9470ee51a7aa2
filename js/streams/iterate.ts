/** Async iteration for streams that lack it. Used by `create.ts` and by `install()`. */

import { asyncIterator, hide, type Stream } from './class';

/** An implementation of `ReadableStream.prototype.values`. */
export function iterate(this: Stream, options?: { preventCancel?: boolean }): AsyncIterator<unknown> {
  const reader = this.getReader();
  let finished = false;
  function finish(): void {
    finished = true;
    reader.releaseLock();
  }
  const iterator: AsyncIterator<unknown> = {
    next() {
      if (finished) return Promise.resolve({ done: true, value: undefined });
      return reader.read().then(
        (step) => {
          if (step.done) finish();
          return step as IteratorResult<unknown>;
        },
        (error: unknown) => {
          finish();
          throw error;
        },
      );
    },
    return(value: unknown) {
      const cancelled = finished || options?.preventCancel ? undefined : reader.cancel(value);
      finish();
      return Promise.resolve(cancelled).then(() => ({ done: true, value }));
    },
  };
  hide(iterator, asyncIterator, () => iterator);
  return iterator;
}
