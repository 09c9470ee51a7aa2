import { type Connectivity, type NetInfo, type NetInfoState, watchConnectivity } from 'rill-fetch/connectivity';
import { report } from '../base/primitives';
import type { RetryOptions } from './types';

type Source = RetryOptions['connectivity'];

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

function watchNetwork(
  connectivity: Source,
  listener: (network: Connectivity) => void,
  onProbe: (reached: boolean) => void,
): () => void {
  if (typeof connectivity === 'function') return connectivity(listener);
  const netInfo = connectivity?.netInfo;
  // Anything but NetInfo goes on as it is, to be refused.
  if (typeof netInfo?.addEventListener !== 'function') return watchConnectivity(listener, connectivity);
  return watchConnectivity(listener, { netInfo: withoutProbe(netInfo, onProbe) });
}

export function checkConnectivity(connectivity: Source): void {
  if (connectivity && typeof connectivity !== 'function' && !connectivity.netInfo) {
    throw new TypeError('connectivity must be { netInfo } or a function');
  }
}

/** `Network` in `crates/retry/src/network.rs`. */
export class Network {
  online: boolean | undefined;
  type: string | undefined;
  cutOff = false;
  private hasReached = false;
  private watching: { stop?: () => void } | undefined;

  constructor(
    private readonly source: Source,
    private readonly onChange: () => void,
  ) {}

  watch(wanted: boolean): void {
    if (wanted === !!this.watching) return;
    const before = this.watching;
    // Set first, because the first report comes at once and may lead back here.
    this.watching = wanted ? {} : undefined;
    this.online = undefined;
    try {
      if (this.watching) this.start(this.watching);
      else before?.stop?.();
    } catch (error) {
      report(error);
      if (wanted) this.online ??= true;
    }
  }

  private start(watching: { stop?: () => void }): void {
    const listener = ({ online, type }: Connectivity): void => {
      if (this.watching !== watching) return;
      this.online = !!online;
      this.type = type;
      this.onChange();
    };
    const onProbe = (reached: boolean): void => {
      const wasCutOff = this.cutOff;
      this.hasReached ||= reached;
      this.cutOff = this.hasReached && !reached;
      if (this.cutOff !== wasCutOff && this.online !== undefined) this.onChange();
    };
    watching.stop = watchNetwork(this.source, listener, onProbe);
  }
}
