// Bundles a fixture app with its own Metro and React Native's default configuration.
// The working directory is the app. The argument is a JSON list of builds.
const { createRequire } = require('node:module');
const { join } = require('node:path');
const libraries = require('./libraries/metro.cjs');

const app = process.cwd();
const fromApp = createRequire(join(app, 'package.json'));
const { getDefaultConfig, mergeConfig } = fromApp('@react-native/metro-config');

/** React Native 0.89 cannot resolve its own packages without `exports`, so those alone keep them. */
const resolveRequest = (context, name, platform) =>
  context.resolveRequest({ ...context, unstable_enablePackageExports: /^@?react-native\//.test(name) }, name, platform);

/** scripts/test/fixture-apps.mjs looks for this package's name in what is printed. */
function showWarning({ type, message }) {
  if (type === 'resolver_warning') console.warn(message);
}

async function build({ entry, out, platform, exports, profile, clients, dev = false }) {
  // The real clients are installed once, outside the app. They take React Native itself from the app.
  const extra = clients ? libraries.folders : [];
  const nodeModulesPaths = [join(app, 'node_modules'), ...extra];
  const config = mergeConfig(getDefaultConfig(app), {
    watchFolders: [app, ...extra],
    // Workers would each warm Babel up again for every build, and other test files keep the other cores busy.
    maxWorkers: 1,
    reporter: { update: showWarning },
    cacheStores: [new (fromApp('metro-cache').FileStore)({ root: join(app, 'out/cache') })],
    resolver: {
      unstable_enablePackageExports: exports,
      useWatchman: false,
      nodeModulesPaths,
      ...(clients && { resolveRequest: libraries.resolveRequest }),
      ...(!exports && { resolveRequest }),
    },
    // The rest of React Native's start-up needs many more native modules. app/start.js does what is needed.
    serializer: { getModulesRunBeforeMainModule: () => [] },
  });
  // React Native's transformer keeps the platform and profile of its first file, so each build loads it anew.
  delete require.cache[config.transformer.babelTransformerPath];
  await fromApp('metro').runBuild(config, {
    entry,
    out,
    platform,
    dev,
    minify: false,
    unstable_transformProfile: profile,
  });
}

(async () => {
  for (const each of JSON.parse(process.argv[2])) await build(each);
})();
