// Stand-ins for @react-native-community/netinfo.

/** `change(state)` plays a change of the network. */
export function netInfoStandIn(first) {
  const listeners = new Set();
  let state = first;
  return {
    listeners,
    addEventListener(listener) {
      listeners.add(listener);
      listener(state);
      return () => listeners.delete(listener);
    },
    change(next) {
      state = next;
      listeners.forEach((listener) => listener(state));
    },
  };
}

/** A device that stays on Wi-Fi. */
export default netInfoStandIn({ type: 'wifi', isConnected: true });
