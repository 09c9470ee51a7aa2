// Bundles a fixture app with its own Metro and React Native's default configuration.
// The working directory is the app. The argument is a JSON list of builds.
const { createRequire } = require('node:module');
const { join } = require('node:path');

const app = process.cwd();
const fromApp = createRequire(join(app, 'package.json'));
const { getDefaultConfig, mergeConfig } = fromApp('@react-native/metro-config');

/** React Native 0.89 cannot resolve its own packages without `exports`, so those alone keep them. */
const resolveRequest = (context, name, platform) =>
  context.resolveRequest({ ...context, unstable_enablePackageExports: /^@?react-native\//.test(name) }, name, platform);

async function build({ entry, out, platform, exports, profile, clients, dev = false }) {
  // The real clients are installed once, at the top of the checkout.
  const extra = clients ? [join(app, '../../../node_modules')] : [];
  const config = mergeConfig(getDefaultConfig(app), {
    watchFolders: [app, ...extra],
    maxWorkers: 2,
    reporter: { update() {} },
    cacheStores: [new (fromApp('metro-cache').FileStore)({ root: join(app, 'out/cache') })],
    resolver: { unstable_enablePackageExports: exports, useWatchman: false, nodeModulesPaths: extra, ...(!exports && { resolveRequest }) },
    // The rest of React Native's start-up needs many more native modules. app/start.js does what is needed.
    serializer: { getModulesRunBeforeMainModule: () => [] },
  });
  await fromApp('metro').runBuild(config, { entry, out, platform, dev, minify: false, unstable_transformProfile: profile });
}

(async () => {
  for (const each of JSON.parse(process.argv[2])) await build(each);
})();
