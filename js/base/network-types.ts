export interface Connectivity {
  online: boolean;
  /** `'wifi'`, `'cellular'`, `'ethernet'`, `'none'`, `'unknown'`, or another of NetInfo's types. */
  type: string;
}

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
  netInfo?: NetInfo;
}
