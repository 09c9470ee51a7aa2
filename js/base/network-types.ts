/** The public types of `rill-fetch/connectivity`, which the resume and download modules also take. */

/** The state of the device's network. */
export interface Connectivity {
  /** Whether the device appears to be connected. */
  online: boolean;
  /** `'wifi'`, `'cellular'`, `'ethernet'`, `'none'`, `'unknown'`, or another of NetInfo's types. */
  type: string;
}

/** The members of NetInfo's state that this package reads. */
export interface NetInfoState {
  type: string;
  isConnected: boolean | null;
  isInternetReachable?: boolean | null;
}

/** The default export of `@react-native-community/netinfo`. */
export interface NetInfo {
  addEventListener(listener: (state: NetInfoState) => void): () => void;
  fetch?(): Promise<NetInfoState>;
}

export interface ConnectivityOptions {
  /** On React Native, pass the default export of `@react-native-community/netinfo`. */
  netInfo?: NetInfo;
}
