// What React Native's whole start-up needs beyond networking: the globals of today's Hermes and of the
// bridgeless runtime, and stand-ins for a few more native modules. It runs in a Node context only.
import './index.js';

const { engine } = globalThis.__plan;
const { setTimeout: hostTimeout, clearTimeout: hostClear, queueMicrotask } = globalThis;

/** A proxy prints as native code, as the engine's own classes do. */
const asNative = (Class) => new Proxy(Class, {});

class TextEncoder extends engine.TextEncoder {
  encode(text) {
    // A copy, because Node's arrays are no instances of this context's Uint8Array.
    return new Uint8Array(super.encode(text));
  }
}

const timers = new Map();
let ids = 0;

/** An app never ends, so its timers must not keep the test's process alive. */
function schedule(id, run, delay, repeats) {
  const fire = () => {
    if (repeats) schedule(id, run, delay, repeats);
    else timers.delete(id);
    run();
  };
  timers.set(id, hostTimeout(fire, delay).unref());
  return id;
}

function cancel(id) {
  hostClear(timers.get(id));
  timers.delete(id);
}

const ignore = () => {};
const emitter = { addListener: ignore, removeListeners: ignore };
const constants = (values) => ({ ...emitter, getConstants: () => values });
const screen = { width: 390, height: 844, scale: 3, fontScale: 1 };

/** A test adds the modules of a library through `__standIns`. */
const modules = {
  AppState: { ...constants({ initialAppState: 'active' }), getCurrentAppState: ignore },
  DeviceInfo: constants({ Dimensions: { window: screen, screen } }),
  // An uncaught exception ends the run, as it ends a release build.
  ExceptionsManager: {
    reportException({ message, isFatal }) {
      if (isFatal) print(`RESULT ${JSON.stringify({ error: message })}`);
    },
  },
  NativeMicrotasksCxx: { queueMicrotask },
  NativePerformanceCxx: { now: () => Date.now(), timeOrigin: () => 0, getSupportedPerformanceEntryTypes: () => [] },
  // Each flag keeps its default.
  NativeReactNativeFeatureFlagsCxx: new Proxy({}, { get: () => ignore }),
  SourceCode: constants({ scriptURL: 'file:///main.jsbundle' }),
};

// The libraries load these parts of the user interface, and never use them here.
for (const name of ['ImageLoader', 'KeyboardObserver', 'LinkingManager', 'IntentAndroid', 'StatusBarManager']) {
  modules[name] = constants({});
}

const networkModules = globalThis.__turboModuleProxy;

Object.assign(globalThis, {
  RN$Bridgeless: true,
  RN$registerCallableModule: ignore,
  nativeFabricUIManager: {},
  __nativeComponentRegistry__hasComponent: () => false,
  HermesInternal: { hasPromise: () => true },
  __standIns: modules,
  __turboModuleProxy: (name) => modules[name] ?? networkModules(name),
  TextEncoder: asNative(TextEncoder),
  TextDecoder: asNative(engine.TextDecoder),
  atob: engine.atob,
  btoa: engine.btoa,
  // Hermes has none. An app that uses the AWS SDK adds it, with react-native-get-random-values or expo-crypto.
  crypto: { getRandomValues: (array) => engine.crypto.getRandomValues(array) },
  setTimeout: (run, delay, ...values) => schedule(++ids, () => run(...values), delay, false),
  setInterval: (run, delay, ...values) => schedule(++ids, () => run(...values), delay, true),
  requestAnimationFrame: (run) => schedule(++ids, () => run(Date.now()), 16, false),
  clearTimeout: cancel,
  clearInterval: cancel,
  cancelAnimationFrame: cancel,
});
