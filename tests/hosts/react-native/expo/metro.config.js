// Expo's default configuration, with the libraries that the fixture apps share.
const { join } = require('node:path');
const { getDefaultConfig } = require('expo/metro-config');
const libraries = require('../libraries/metro.cjs');

const config = getDefaultConfig(__dirname);

config.watchFolders = [__dirname, ...libraries.folders];
config.resolver.nodeModulesPaths = [join(__dirname, 'node_modules'), ...libraries.folders];
config.resolver.resolveRequest = libraries.resolveRequest;
config.resolver.useWatchman = false;
// The variable is compiled into Expo's own files, but is no part of the cache's keys.
const cache = join(__dirname, 'out', process.env.EXPO_PUBLIC_USE_RN_FETCH ? 'cache-rn-fetch' : 'cache');
config.cacheStores = ({ FileStore }) => [new FileStore({ root: cache })];

module.exports = config;
