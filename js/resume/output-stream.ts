/** The stream that the app reads as `response.body`. It stays the same while connections come and go. */

import { abortWhenCollected } from '../base/primitives';
import { newStream } from '../streams/create';
import { addReadFastPath, type Sink } from '../streams/read-fast-path';
import type { Bytes } from './pending-bytes';

/** Whether this is the build for React Native. The bundler fills it in. */
declare const NATIVE_BUILD: boolean;

/**
 * `OutputStream` in `crates/resume/src/sys.rs`. Nothing is read ahead of the app.
 *
 * It holds the stream only while a read is pending, so one that the app drops can be collected.
 */
export class OutputStream {
  delivered = 0;
  /** Set while the app has a read pending. */
  sink: Sink | undefined;
  /** Set along with `sink`. This strong reference keeps the stream from being collected during a read. */
  pulling: (() => void) | undefined;
  failure: { reason: unknown } | undefined;
  /** Called each time that the app begins to wait for a chunk. */
  onWanted: (() => void) | undefined;
  private wanted: Promise<void> | undefined;
  private resolveWanted: (() => void) | undefined;
  private ending: ((sink: Sink) => void) | undefined;
  private pull: { deref(): (() => void) | undefined } | undefined;

  /** `owner.abort` is called when the stream is cancelled or collected. */
  open(Class: typeof ReadableStream, owner: { abort: () => void }): ReadableStream<Bytes> {
    let sink: Sink;
    const pull = (): void => this.want(sink, pull);
    // WebKit may collect a stream's own object while it is being read, but not the source's functions.
    abortWhenCollected(pull, owner as AbortController);
    this.pull = typeof WeakRef === 'function' ? new WeakRef(pull) : strongly(pull);
    const start = (given: unknown): void => void (sink = given as Sink);
    return newStream(
      Class,
      NATIVE_BUILD ? addReadFastPath : undefined,
      start,
      pull,
      owner.abort,
    ) as ReadableStream<Bytes>;
  }

  private want(sink: Sink, pull: () => void): void {
    const { ending, resolveWanted } = this;
    if (ending) return ending(sink);
    this.sink = sink;
    this.pulling = pull;
    if (resolveWanted) {
      this.wanted = this.resolveWanted = undefined;
      resolveWanted();
    }
    this.onWanted?.();
  }

  whenWanted(): Promise<void> {
    return this.sink ? Promise.resolve() : (this.wanted ??= new Promise((resolve) => (this.resolveWanted = resolve)));
  }

  send(chunk: Bytes): void {
    const { sink } = this;
    // Cleared first, since the stream may pull again from inside `enqueue`.
    this.sink = this.pulling = undefined;
    this.delivered += chunk.length;
    sink?.enqueue(chunk);
  }

  /** `tail` is the last bytes of the body. Only the first call of `close`, `fail` and `forget` counts. */
  close(tail: Bytes | undefined): void {
    this.end((sink) => {
      if (tail?.length) sink.enqueue(tail);
      sink.close();
      (sink.byobRequest as ReadableStreamBYOBRequest | null | undefined)?.respond(0);
    });
  }

  fail(reason: unknown): void {
    if (!this.ending) this.failure = { reason };
    this.end((sink) => sink.error(reason));
  }

  /** The app has cancelled the stream. */
  forget(): void {
    this.end(() => undefined);
  }

  private end(action: (sink: Sink) => void): void {
    if (this.ending) return;
    let isDone = false;
    this.ending = (sink) => {
      if (isDone) return;
      isDone = true;
      try {
        action(sink);
      } catch {
        // A BYOB read that is left with part of an element errors the stream itself.
      }
    };
    this.sink = this.pulling = undefined;
    this.resolveWanted?.();
    this.pull?.deref()?.();
  }
}

const strongly = <T>(value: T): { deref(): T } => ({ deref: () => value });
