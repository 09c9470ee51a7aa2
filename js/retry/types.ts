import type { Connectivity, ConnectivityOptions } from '../base/network-types';

/** The options that downloads and resumable streams share. */
export interface RetryOptions {
  /** The options of `watchConnectivity`, or a function that works as it does. */
  connectivity?: ConnectivityOptions | ((listener: (connectivity: Connectivity) => void) => () => void);
  /** How often to try again without getting further. 5 by default. */
  retries?: number;
  /** The first wait in milliseconds, which doubles each time. 500 by default. */
  retryDelay?: number;
}
