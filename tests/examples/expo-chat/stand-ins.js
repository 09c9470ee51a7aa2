// Stand-ins for the native modules that the example app loads and the Expo fixture does not. This is a plain script,
// which runs after the fixture's stand-ins and before the app.
{
  const { modules } = globalThis.expo;
  const ignore = () => {};

  modules.ExpoFontLoader = { getLoadedFonts: () => [] };

  // Enough of a directory to name a file in it.
  modules.FileSystem.FileSystemDirectory = class {
    constructor(uri) {
      this.uri = uri;
    }
    validatePath() {}
  };

  const constants = globalThis.__turboModuleProxy('PlatformConstants').getConstants();
  const system = { osVersion: '26.1', Version: 36, Release: '16', Model: 'Stand-in' };
  globalThis.__standIns.PlatformConstants = { getConstants: () => ({ ...constants, ...system }) };

  // Expo Go tells an app where its JavaScript came from.
  const { manifest } = modules.ExponentConstants;
  const isText = typeof manifest === 'string';
  const withHost = { ...(isText ? JSON.parse(manifest) : manifest), hostUri: '127.0.0.1:8081' };
  modules.ExponentConstants.manifest = isText ? JSON.stringify(withHost) : withHost;

  // With `isInternetReachable` given, NetInfo makes no request of its own.
  globalThis.__standIns.RNCNetInfo = {
    addListener: ignore,
    removeListeners: ignore,
    configure: ignore,
    getCurrentState: async () => ({ type: 'wifi', isConnected: true, isInternetReachable: true, details: {} }),
  };
}
