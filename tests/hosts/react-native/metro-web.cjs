// Bundles an entry for the web with the app's own Metro, package exports off. The working directory is the app.
// The arguments are the entry, the output, and the fields of package.json that Metro is to read.
const { createRequire } = require('node:module');
const { join } = require('node:path');

const app = process.cwd();
const fromApp = createRequire(join(app, 'package.json'));
const { getDefaultConfig, mergeConfig } = fromApp('@react-native/metro-config');
const [entry, out, ...resolverMainFields] = process.argv.slice(2);

/** The app has no redux-saga, and the web has none of Node's modules. */
const resolveRequest = (context, name, platform) =>
  /^(redux-saga|node:)/.test(name) ? { type: 'empty' } : context.resolveRequest(context, name, platform);

const config = mergeConfig(getDefaultConfig(app), {
  watchFolders: [app],
  maxWorkers: 1,
  reporter: { update() {} },
  cacheStores: [new (fromApp('metro-cache').FileStore)({ root: join(app, 'out/cache') })],
  resolver: { unstable_enablePackageExports: false, useWatchman: false, resolverMainFields, resolveRequest },
  serializer: { getModulesRunBeforeMainModule: () => [], getPolyfills: () => [] },
});
const options = { entry, out, platform: 'web', dev: false, minify: false, unstable_transformProfile: 'hermes-stable' };
fromApp('metro').runBuild(config, options);
