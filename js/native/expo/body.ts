/** The body of one of Expo's responses, taken from its native side. `src/transport/host/expo.rs` is the other side. */

import { nativeResponseClass } from './fetch';
import { EventFastPath } from '../event-fast-path';

type Listener = (value?: unknown) => void;

interface ExpoResponse {
  /** The whole body if it is there. Otherwise `null`, and events follow. */
  startStreaming(): Promise<Uint8Array | null>;
  arrayBuffer(): Promise<ArrayBuffer>;
  addListener(name: string, listener: Listener): unknown;
  removeListener(name: string, listener: Listener): void;
  listenerCount?(name: string): number;
}

/** Expo's last event, after a success and after a failure. */
const FINAL = 'readyForJSFinalization';

export class ExpoBody {
  /** Whether its whole read and `startStreaming` reject after a cut. That came with this method, within SDK 58. */
  readonly showsCuts: boolean;
  readonly fastPath = new EventFastPath();
  private readonly listeners: [string, Listener][] = [];

  constructor(private readonly response: ExpoResponse) {
    this.showsCuts = 'lockBodyStream' in response;
  }

  /** Whether the last event has come, if that can be told. Expo's own listener leaves with it. */
  isOver(): boolean | undefined {
    const count = this.response.listenerCount?.(FINAL);
    return count === undefined ? undefined : count === this.listeners.filter(([name]) => name === FINAL).length;
  }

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

  whenOver(listener: Listener): void {
    this.on(FINAL, listener);
  }

  /** The native method, without the stream that Expo's own would make only to lock it. */
  whole(): Promise<ArrayBuffer> {
    return (nativeResponseClass()?.prototype as ExpoResponse).arrayBuffer.call(this.response);
  }

  stream(onData: Listener, onEnd: Listener, onError: Listener): Promise<Uint8Array | null> {
    const { fastPath } = this;
    this.listen('didReceiveResponseData', (bytes) => {
      if (fastPath.takeBytes(bytes as Uint8Array<ArrayBuffer>)) return;
      fastPath.detach();
      onData(bytes);
    });
    this.on('didComplete', onEnd);
    this.on('didFailWithError', onError);
    return this.response.startStreaming();
  }

  /** A listener keeps its response from being collected. */
  close(): void {
    for (const [name, listener] of this.listeners.splice(0)) this.response.removeListener(name, listener);
  }
}

let stateKey: symbol | undefined;

/** A wrapper of `fetch` may have cloned or read the response. Expo keeps that private, in two ways so far. */
function isUntouched(response: Record<PropertyKey, unknown>): boolean {
  stateKey ??= Object.getOwnPropertySymbols(response).find((key) => String(key) === 'Symbol(FetchResponse.state)');
  const { body } = ((stateKey && response[stateKey]) ?? {}) as { body?: { stream: unknown; consumed: boolean } };
  return body ? body.stream === null && !body.consumed : response.bodyStream === null;
}

export function expoBodyOf(response: unknown): ExpoBody | undefined {
  const Class = nativeResponseClass();
  const isOurs = Class && response instanceof Class && isUntouched(response as Record<PropertyKey, unknown>);
  return isOurs ? new ExpoBody(response as ExpoResponse) : undefined;
}
