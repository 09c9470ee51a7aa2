/** Listens to the network and to the app's state, for the cores of the downloader and of `rill-fetch/resume`. */

import { type Connectivity, type NetInfo, type NetInfoState, watchConnectivity } from 'rill-fetch/connectivity';
import { report } from '../base/primitives';
import { watchBackground } from './app-state';
import type { AppState, RetryOptions } from './types';

type Source = RetryOptions['connectivity'];

/**
 * NetInfo with the result of its internet probe removed and passed to `onProbe`. The probe always fails on a closed
 * network and in some countries, and says nothing about a server on the LAN, so it must not count as "offline".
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
  // `watchConnectivity` uses the browser's events if there is no NetInfo, and rejects one that is not valid.
  if (typeof netInfo?.addEventListener !== 'function') return watchConnectivity(listener, connectivity);
  return watchConnectivity(listener, { netInfo: withoutProbe(netInfo, onProbe) });
}

/** Throws a `TypeError` unless `connectivity` is a valid value for the option of that name. */
export function checkConnectivity(connectivity: Source): void {
  if (connectivity && typeof connectivity !== 'function' && !connectivity.netInfo) {
    throw new TypeError('connectivity must be { netInfo } or a function');
  }
}

/** Runs the app's code. The core is the caller, so an exception is reported and not thrown. */
function guarded<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    report(error);
    return undefined;
  }
}

/** `Network` in `crates/retry/src/network.rs`, which documents its members. */
export class Network {
  online: boolean | undefined;
  type: string | undefined;
  cutOff = false;
  inBackground = false;
  private hasReachedInternet = false;
  /** The last report was "offline", but `online` is true until a request shows whether that report is stale. */
  private isOnTrial = false;
  private subscriptions: ((() => void) | undefined)[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly onChange: () => void,
    private readonly appState?: AppState,
  ) {}

  watch(wanted: boolean): void {
    if (wanted === !!this.subscriptions) return;
    const previous = this.subscriptions;
    // Set before subscribing, because the first report arrives at once and `onChange` may call `watch` again.
    this.subscriptions = wanted ? [] : undefined;
    this.online = undefined;
    this.isOnTrial = false;
    if (this.subscriptions) this.subscribe(this.subscriptions);
    for (const unsubscribe of previous ?? []) guarded(() => unsubscribe?.());
  }

  noteAttempt(gotResponse: boolean): void {
    if (!this.isOnTrial) return;
    this.isOnTrial = false;
    this.online = gotResponse;
    if (!gotResponse) this.onChange();
  }

  private subscribe(subscriptions: NonNullable<Network['subscriptions']>): void {
    const isCurrent = (): boolean => this.subscriptions === subscriptions;
    const onBackground = (inBackground: boolean): void => {
      if (!isCurrent() || inBackground === this.inBackground) return;
      this.inBackground = inBackground;
      // NetInfo on iOS sends no events in the background, and afterwards answers from its cache.
      if (!inBackground && this.online === false) this.online = this.isOnTrial = true;
      if (this.online !== undefined) this.onChange();
    };
    const onReport = ({ online, type }: Connectivity): void => {
      if (!isCurrent()) return;
      this.online = !!online;
      this.type = type;
      this.isOnTrial = false;
      this.onChange();
    };
    const onProbe = (reached: boolean): void => {
      const wasCutOff = this.cutOff;
      this.hasReachedInternet ||= reached;
      this.cutOff = this.hasReachedInternet && !reached;
      if (isCurrent() && this.cutOff !== wasCutOff && this.online !== undefined) this.onChange();
    };
    subscriptions.push(guarded(() => watchBackground(this.appState, onBackground)));
    const unsubscribe = guarded(() => watchNetwork(this.source, onReport, onProbe));
    subscriptions.push(unsubscribe);
    // A source that threw will never report, and must not hold up requests for ever.
    if (!unsubscribe && isCurrent()) this.online ??= true;
  }
}
