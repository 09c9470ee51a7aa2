/**
 * Warns when a request is queued behind Android's limit on connections. `networking.ts` uses it in development builds
 * only, and a release bundle leaves it out.
 *
 * OkHttp runs five requests to a host at a time, and a stream counts for as long as it is open. A sixth request waits
 * with no error, which looks like a hang.
 */

import type { NativeNetworking } from '../modules';
import { printOnce } from '../warnings';
import type { Networking } from './networking';

const MAX_PER_HOST = 5;
/** Requests in a burst of short ones are queued too, but not for this long. */
const WARN_AFTER_MS = 2000;

interface OpenRequest {
  host: string;
  hasHeaders: boolean;
  timer?: ReturnType<typeof setTimeout>;
}

/** OkHttp counts by host name, whatever the port. Other schemes do not go through it. */
const hostOf = (url: string): string | undefined =>
  /^https?:\/\/(?:[^/?#]*@)?(\[[^\]]*\]|[^:/?#]*)/.exec(url)?.[1]?.toLowerCase();

/** Wraps the methods of `networking` that start and end a request. */
export function warnOfQueuedRequests(networking: Networking, native: NativeNetworking): void {
  const { sendRequest, forget } = networking;
  const open = new Map<number, OpenRequest>();

  function check(host: string): void {
    const receiving = Array.from(open.values()).filter((request) => request.host === host && request.hasHeaders);
    if (receiving.length < MAX_PER_HOST) return;
    printOnce(
      `a request to ${host} is waiting, because Android allows five at a time to a host and five streams are open. ` +
        "Close one, or raise OkHttp's maxRequestsPerHost",
    );
  }

  networking.sendRequest = (method, url, headers, body, responseType, incremental, onId, ...rest) => {
    const host = hostOf(url);
    function track(id: number): void {
      if (host) {
        const timer = open.size >= MAX_PER_HOST ? setTimeout(() => check(host), WARN_AFTER_MS) : undefined;
        open.set(id, { host, hasHeaders: false, timer });
      }
      onId(id);
    }
    sendRequest(method, url, headers, body, responseType, incremental, track, ...rest);
  };

  native.addListener('didReceiveNetworkResponse', (event) => {
    const request = open.get(event[0] as number);
    if (!request) return;
    request.hasHeaders = true;
    clearTimeout(request.timer);
  });

  networking.forget = (id) => {
    clearTimeout(open.get(id)?.timer);
    open.delete(id);
    forget(id);
  };
}
