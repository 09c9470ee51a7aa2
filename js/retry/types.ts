/** The public types that `rill-fetch/download` and `rill-fetch/resume` share. */

import type { Connectivity, ConnectivityOptions } from '../base/network-types';

/** The part of React Native's `AppState` that this package uses. */
export interface AppState {
  readonly currentState: string | null | undefined;
  addEventListener(type: 'change', listener: (state: string) => void): { remove(): void };
}

/** The options that downloads and resumable streams share. */
export interface RetryOptions {
  /**
   * How to learn whether the device is online: the options of `watchConnectivity`, or a function that works as it
   * does. While the device is offline, no request is retried and no retry is spent.
   *
   * @default the browser's `online` and `offline` events
   * @example
   * import NetInfo from '@react-native-community/netinfo';
   * const options = { connectivity: { netInfo: NetInfo } };
   */
  connectivity?: ConnectivityOptions | ((listener: (connectivity: Connectivity) => void) => () => void);
  /**
   * React Native's `AppState`. When the app returns to the foreground, one request is tried even if NetInfo says
   * that the device is offline, because on iOS that report can be stale.
   *
   * @default the page's visibility
   * @example
   * import { AppState } from 'react-native';
   * const options = { appState: AppState };
   */
  appState?: AppState;
  /**
   * How many times in a row to retry without making progress.
   *
   * @default 5 for a download, and 13 for a resumable stream
   */
  retries?: number;
  /**
   * The wait before the first retry, in milliseconds. It doubles each time, up to 30 seconds, and up to half of it is
   * taken off at random.
   *
   * @default 500
   */
  retryDelay?: number;
}
