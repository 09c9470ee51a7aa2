// The part of React Native's start-up that networking needs.
import '../stand-ins/index.js';
import 'react-native/Libraries/Core/setUpXHR';
import 'react-native/Libraries/EventEmitter/RCTDeviceEventEmitter';

export const plan = globalThis.__plan;

/** Prints what the app found, for the test that started it. */
export function finish(outcome) {
  const say = (result) => print(`RESULT ${JSON.stringify(result)}`);
  outcome.then((value) => say({ value }), (error) => say({ error: `${error} ${error?.stack}` }));
}
