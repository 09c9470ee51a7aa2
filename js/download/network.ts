import { type Connectivity, type NetInfo, type NetInfoState, watchConnectivity } from 'rill-fetch/connectivity';
import type { DownloaderOptions } from './types';

/**
 * NetInfo without its probe of the internet. The probe fails for good on a closed network and in some
 * countries, and says nothing of a server on the LAN. `onProbe` hears of it instead.
 */
function withoutProbe(netInfo: NetInfo, onProbe: (reached: boolean) => void): NetInfo {
  const strip = ({ type, isConnected, isInternetReachable }: NetInfoState): NetInfoState => {
    if (typeof isInternetReachable === 'boolean') onProbe(isInternetReachable);
    return { type, isConnected };
  };
  const fetch = netInfo.fetch?.bind(netInfo);
  return {
    addEventListener: (listener) => netInfo.addEventListener((state) => listener(strip(state))),
    fetch: fetch && (() => fetch().then(strip)),
  };
}

export function watchNetwork(
  connectivity: DownloaderOptions['connectivity'],
  listener: (network: Connectivity) => void,
  onProbe: (reached: boolean) => void,
): () => void {
  if (typeof connectivity === 'function') return connectivity(listener);
  const netInfo = connectivity?.netInfo;
  // Anything but NetInfo goes on as it is, to be refused.
  if (typeof netInfo?.addEventListener !== 'function') return watchConnectivity(listener, connectivity);
  return watchConnectivity(listener, { netInfo: withoutProbe(netInfo, onProbe) });
}
