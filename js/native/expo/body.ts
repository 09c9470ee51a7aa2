/**
 * Wraps the native object behind one of Expo's responses, so that the core can read the body without Expo's own
 * `ReadableStream`. `src/transport/host/expo.rs` calls it, and makes the decisions.
 */

import { nativeResponseClass } from './fetch';
import { EventFastPath } from '../event-fast-path';

type Listener = (value?: unknown) => void;

interface ExpoResponse {
  /** Resolves with the whole body if the request has succeeded. Otherwise it resolves with `null` and sends events. */
  startStreaming(): Promise<Uint8Array | null>;
  arrayBuffer(): Promise<ArrayBuffer>;
  addListener(name: string, listener: Listener): unknown;
  removeListener(name: string, listener: Listener): void;
  listenerCount?(name: string): number;
}

const DATA = 'didReceiveResponseData';
/** Expo sends this event when the request has finished, whether it succeeded or failed. */
const FINISHED = 'readyForJSFinalization';

export class ExpoBody {
  /** Whether `arrayBuffer` and `startStreaming` reject if the connection was lost before they were called. */
  readonly reportsEarlyErrors: boolean;
  readonly fastPath = new EventFastPath();
  private readonly listeners: [string, Listener][] = [];

  constructor(private readonly response: ExpoResponse) {
    // The release of SDK 58 that added this method also began to report those errors.
    this.reportsEarlyErrors = 'lockBodyStream' in response;
  }

  /**
   * Whether the request has finished, or `undefined` if there is no way to tell. Expo removes its own listener when
   * the event arrives, so only ours are left from then on.
   */
  isFinished(): boolean | undefined {
    const count = this.response.listenerCount?.(FINISHED);
    return count === undefined ? undefined : count === this.listeners.filter(([name]) => name === FINISHED).length;
  }

  /** Adds a listener that calls into the core. The fast path is detached first, so the core's byte count is current. */
  private on(name: string, listener: Listener): void {
    const afterDetaching: Listener = (value) => {
      this.fastPath.detach();
      listener(value);
    };
    this.listen(name, afterDetaching);
  }

  private listen(name: string, listener: Listener): void {
    this.listeners.push([name, listener]);
    this.response.addListener(name, listener);
  }

  onFinished(listener: Listener): void {
    this.on(FINISHED, () => {
      // Expo's own listener has just removed all data listeners, though a data event may still be on its way.
      for (const [name, onData] of this.listeners) {
        if (name !== DATA) continue;
        this.response.removeListener(name, onData);
        this.response.addListener(name, onData);
      }
      listener();
    });
  }

  /** Calls the native `arrayBuffer` directly. Expo's override of it would create a stream only to lock it. */
  readAll(): Promise<ArrayBuffer> {
    return (nativeResponseClass()?.prototype as ExpoResponse).arrayBuffer.call(this.response);
  }

  /** Listens for the body's events, and returns the promise of `startStreaming`. */
  stream(onData: Listener, onComplete: Listener, onError: Listener): Promise<Uint8Array | null> {
    const { fastPath } = this;
    this.listen(DATA, (bytes) => {
      if (fastPath.takeBytes(bytes as Uint8Array<ArrayBuffer>)) return;
      fastPath.detach();
      onData(bytes);
    });
    this.on('didComplete', onComplete);
    this.on('didFailWithError', onError);
    return this.response.startStreaming();
  }

  /** Once the request has finished, resolves with what is left in the native buffer, or with `null` after a failure. */
  takeBuffered(): Promise<Uint8Array | null> {
    return this.response.startStreaming();
  }

  /** Removes our listeners, which would otherwise keep the response from being garbage collected. */
  close(): void {
    for (const [name, listener] of this.listeners.splice(0)) this.response.removeListener(name, listener);
  }
}

let stateKey: symbol | undefined;

/**
 * Whether nothing has cloned the response or begun to read it, as a wrapper around `fetch` might. Expo keeps that in
 * private state: under a symbol in newer releases, and in `bodyStream` in older ones.
 */
function isUntouched(response: Record<PropertyKey, unknown>): boolean {
  stateKey ??= Object.getOwnPropertySymbols(response).find((key) => String(key) === 'Symbol(FetchResponse.state)');
  const { body } = ((stateKey && response[stateKey]) ?? {}) as { body?: { stream: unknown; consumed: boolean } };
  return body ? body.stream === null && !body.consumed : response.bodyStream === null;
}

/** Returns `undefined` for a response that has to be read through its `body` stream instead. */
export function expoBodyOf(response: unknown): ExpoBody | undefined {
  const Class = nativeResponseClass();
  const isUsable = Class && response instanceof Class && isUntouched(response as Record<PropertyKey, unknown>);
  return isUsable ? new ExpoBody(response as ExpoResponse) : undefined;
}
