// `globalThis.expo`, as the SDK of the plan has it: Expo's real Kotlin on Android, and a stand-in for its Swift on iOS.
import { device } from '../../stand-ins/device.js';
import { FileSystem } from './file-system.js';
import { connectToKotlin } from './kotlin.js';
import { EventEmitter, NativeModule, SharedObject } from './objects.js';
import * as swift from './swift.js';

const { origin, platform, sdk } = globalThis.__plan;

/** Every request that Expo's native side was given, as `{ url, method, headers, body }`. */
device.sentByExpo = [];
/** The name of each call on a response, and of each event from one. */
device.expoTraffic = [];
/** What listeners have thrown. Expo reports that, and continues. */
device.uncaught = [];

const ExpoFetchModule = platform === 'android' ? connectToKotlin() : { ...swift.ExpoFetchModule };
if (sdk < 56) delete ExpoFetchModule.unstable_createBlobData;

// Expo Router takes `location` from here in a release build.
const manifest = { name: 'app', slug: 'app', sdkVersion: `${sdk}.0.0`, extra: { router: { origin } } };

globalThis.expo = {
  EventEmitter,
  NativeModule,
  SharedObject,
  SharedRef: class extends SharedObject {},
  modules: {
    ExpoAsset: {},
    ExpoFetchModule,
    ExponentConstants: {
      executionEnvironment: 'bare',
      manifest: platform === 'ios' ? manifest : JSON.stringify(manifest),
    },
    FileSystem,
  },
};
