// The native side of the Expo app. It is in place before the app's bundle starts, as on a device.
import '../../stand-ins/whole-app.js';
import { device } from '../../stand-ins/device.js';
import { ExpoFetchModule } from './fetch.js';
import { FileSystem } from './file-system.js';
import { EventEmitter, NativeModule, SharedObject } from './objects.js';

const { origin, platform } = globalThis.__plan;

// Expo Router takes `location` from here in a release build.
const manifest = { name: 'app', slug: 'app', sdkVersion: '59.0.0', extra: { router: { origin } } };

globalThis.__device = device;
globalThis.expo = {
  EventEmitter,
  NativeModule,
  SharedObject,
  SharedRef: class extends SharedObject {},
  modules: {
    ExpoAsset: {},
    ExpoFetchModule,
    ExponentConstants: { executionEnvironment: 'bare', manifest: platform === 'ios' ? manifest : JSON.stringify(manifest) },
    FileSystem,
  },
};
