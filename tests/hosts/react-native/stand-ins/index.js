// Puts stand-ins, or the bridge to the real code, where React Native looks for its native modules.
// All above them is its own JavaScript.
import { Networking as android } from './android.js';
import { BlobModule, fileReaderModule } from './blob-modules.js';
import { connectToRealCode } from './bridge.js';
import { installEventLoop } from './event-loop.js';
import { Networking as ios } from './ios.js';
import { scriptedWire } from './scripted-wire.js';

const { platform, version = '0.81.0' } = globalThis.__plan;

if (!globalThis.__wire) {
  installEventLoop();
  globalThis.__wire = scriptedWire;
}

// The Hermes of every supported React Native has this method, which the `ai` package uses. 0.12 does not.
if (![].at) {
  Object.defineProperty(Array.prototype, 'at', {
    value(index) {
      return this[index < 0 ? this.length + index : index];
    },
  });
}

const [major, minor, patch] = version.split('.').map(Number);
const modules = {
  Networking: platform === 'ios' ? ios : android,
  BlobModule,
  FileReaderModule: fileReaderModule(platform),
  PlatformConstants: { getConstants: () => ({ isTesting: true, reactNativeVersion: { major, minor, patch } }) },
  ...(globalThis.__native && connectToRealCode()),
};

const ignore = () => {};
// A development build warns of the deep imports in app/start.js.
const warn = (...words) => /^Deep imports.*app\/start\.js/.test(words[0]) || print(...words);
Object.assign(globalThis, {
  window: globalThis,
  self: globalThis,
  __turboModuleProxy: (name) => modules[name] ?? null,
  nativeModuleProxy: {},
  performance: { now: () => Date.now() },
  console: { log: print, info: print, warn, error: print, debug: ignore, assert: ignore },
});
