// Stand-ins for React Native's AppState and for NetInfo, which recipes.test.mjs drives through the global `device`.
import { netInfoStandIn } from '../hosts/react-native/stand-ins/netinfo.js';

const netInfo = netInfoStandIn({ type: 'wifi', isConnected: true });
export default netInfo;

const listeners = new Set();
export const AppState = {
  currentState: 'active',
  addEventListener(_, listener) {
    listeners.add(listener);
    return { remove: () => listeners.delete(listener) };
  },
};

globalThis.device = {
  setNetwork: (type) => netInfo.change({ type, isConnected: type !== 'none' }),
  setAppState(state) {
    AppState.currentState = state;
    listeners.forEach((listener) => listener(state));
  },
};
