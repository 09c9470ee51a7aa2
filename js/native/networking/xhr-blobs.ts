/**
 * Lets XMLHttpRequest send one of our blobs of bytes. `install()` applies it. It patches `Networking` and not
 * XMLHttpRequest, so that `xhr-patches.ts` does not mistake it for a monitoring tool.
 */

import type { Replace } from '../../base/host';
import { describe, findIgnoringCase } from '../../base/primitives';
import { bytesOf, isBytesBlob } from '../blob/bytes-blob';
import { type NativeNetworking, reactNative } from '../modules';
import { failWithoutSending, newMockId } from './networking';

type Send = NativeNetworking['sendRequest'];

/** The requests whose blobs are being read. */
const reading = new Set<number>();

const sendingBytes = (original: Send): Send =>
  function (this: NativeNetworking, ...given) {
    const [method, trackingName, url, headers, body, ...rest] = given;
    if (!isBytesBlob(body)) return original.apply(this, given);
    // For a native blob, native code would default the header to the blob's type. Do the same.
    const hasType = findIgnoringCase(headers, 'content-type') !== undefined;
    const typed = hasType ? headers : { ...headers, 'content-type': body.type || 'application/octet-stream' };
    const send = (bytes: Uint8Array): void => original.call(this, method, trackingName, url, typed, bytes, ...rest);
    const bytes = bytesOf(body);
    if (bytes instanceof Uint8Array) return send(bytes);
    // Give the request a temporary id, so that it can be aborted while the blob is being read.
    const [onId, id] = [rest[3], newMockId()];
    reading.add(id);
    onId(id);
    bytes
      .then((read) => reading.delete(id) && send(read))
      .catch((error: unknown) => {
        reading.delete(id);
        failWithoutSending(onId, describe(error));
      });
  };

export function extendXhr(replace: Replace): void {
  const { Networking } = reactNative();
  replace(Networking, 'sendRequest', sendingBytes);
  replace(Networking, 'abortRequest', (abort: (id: number) => void) => (id: number) => reading.delete(id) || abort(id));
}
