// A stand-in for @react-native-community/netinfo on a device that stays on Wi-Fi.
export default {
  addEventListener: (listener) => (listener({ type: 'wifi', isConnected: true }), () => {}),
};
