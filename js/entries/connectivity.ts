/** `rill-fetch/connectivity`: reports whether the device is online, from NetInfo or from the browser's events. */

import type { Connectivity, ConnectivityOptions, NetInfo, NetInfoState } from '../base/network-types';

export type { Connectivity, ConnectivityOptions, NetInfo, NetInfoState };

type Listener = (connectivity: Connectivity) => void;

function watchNetInfo(netInfo: NetInfo, report: Listener): () => void {
  let hasState = false;
  const onState = (state: NetInfoState): void => {
    hasState = true;
    // `null` means that NetInfo does not know yet.
    report({ online: state.isConnected !== false && state.isInternetReachable !== false, type: state.type });
  };
  const unsubscribe = netInfo.addEventListener(onState);
  // If this fails, NetInfo's listener will still report the state later.
  if (!hasState)
    netInfo.fetch?.().then(
      (state) => hasState || onState(state),
      () => undefined,
    );
  return unsubscribe;
}

function watchHost(report: Listener): () => void {
  const host = globalThis as Partial<EventTarget> & {
    navigator?: { onLine?: boolean; connection?: EventTarget & { type?: string } };
  };
  const connection = host.navigator?.connection;
  const onChange = (): void => {
    const online = host.navigator?.onLine !== false;
    report({ online, type: online ? (connection?.type ?? 'unknown') : 'none' });
  };
  const each = (method: 'addEventListener' | 'removeEventListener'): void => {
    host[method]?.('online', onChange);
    host[method]?.('offline', onChange);
    connection?.[method]?.('change', onChange);
  };
  onChange();
  each('addEventListener');
  return () => each('removeEventListener');
}

/**
 * Calls `listener` with the current state of the network, and again whenever it changes.
 *
 * @param options - On React Native, pass `netInfo`. By default the browser's `navigator.onLine` is used, and a host
 * that has none is reported as online.
 * @returns A function that stops watching.
 *
 * @example
 * ```ts
 * import NetInfo from '@react-native-community/netinfo';
 * import { watchConnectivity } from 'rill-fetch/connectivity';
 *
 * const stop = watchConnectivity(({ online, type }) => console.log(online, type), { netInfo: NetInfo });
 * ```
 */
export function watchConnectivity(listener: Listener, options?: ConnectivityOptions): () => void {
  if (typeof listener !== 'function') throw new TypeError('watchConnectivity needs a listener function');
  const netInfo = options?.netInfo;
  if (netInfo && typeof netInfo.addEventListener !== 'function') {
    throw new TypeError('netInfo must be the default export of @react-native-community/netinfo');
  }
  let last: Connectivity | undefined;
  let watching = true;
  const report: Listener = (now) => {
    if (!watching || (now.online === last?.online && now.type === last.type)) return;
    last = now;
    listener({ ...now });
  };
  const stop = netInfo ? watchNetInfo(netInfo, report) : watchHost(report);
  return () => {
    if (watching) stop();
    watching = false;
  };
}
