/** Lets XMLHttpRequest send a blob of bytes. The change is beneath that class, where nothing takes it for a watcher. */

import type { Replace } from '../base/host';
import { describe, findIgnoringCase } from '../base/primitives';
import { bytesOf, isBytesBlob } from './bytes-blob';
import { type NativeNetworking, reactNative } from './modules';
import { failWithoutSending } from './networking';

type Send = NativeNetworking['sendRequest'];

const sendingBytes = (original: Send): Send =>
  function (this: NativeNetworking, ...given) {
    const [method, trackingName, url, headers, body, ...rest] = given;
    if (!isBytesBlob(body)) return original.apply(this, given);
    // The native side would have taken the type from a blob of its own.
    const hasType = findIgnoringCase(headers, 'content-type') !== undefined;
    const typed = hasType ? headers : { ...headers, 'content-type': body.type || 'application/octet-stream' };
    const send = (bytes: Uint8Array): void => original.call(this, method, trackingName, url, typed, bytes, ...rest);
    const bytes = bytesOf(body);
    if (bytes instanceof Uint8Array) return send(bytes);
    bytes.then(send).catch((error: unknown) => failWithoutSending(rest[3], describe(error)));
  };

export function extendXhr(replace: Replace): void {
  replace(reactNative().Networking, 'sendRequest', sendingBytes);
}
