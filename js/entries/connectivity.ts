import type { Connectivity, ConnectivityOptions, NetInfo, NetInfoState } from '../base/network-types';

export type { Connectivity, ConnectivityOptions, NetInfo, NetInfoState };

type Listener = (connectivity: Connectivity) => void;

function watchNetInfo(netInfo: NetInfo, report: Listener): () => void {
  let heard = false;
  const onState = (state: NetInfoState): void => {
    heard = true;
    // `null` means that NetInfo does not know yet.
    report({ online: state.isConnected !== false && state.isInternetReachable !== false, type: state.type });
  };
  const unsubscribe = netInfo.addEventListener(onState);
  // A failed look-up changes nothing: the listener is still to be called.
  if (!heard)
    netInfo.fetch?.().then(
      (state) => heard || onState(state),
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

/** Calls `listener` with the state of the network at once and on each change. Returns the unsubscribe. */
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
