// The platform on Android and iOS. Expo Go includes every native module that this uses.
import NetInfo from '@react-native-community/netinfo';
import Constants from 'expo-constants';
import * as FileSystem from 'expo-file-system';
import expo from 'expo/package.json';
import { AppState, Platform as System, Share } from 'react-native';
import { createFetch } from 'rill-fetch';
import { expoStorage } from 'rill-fetch/download/expo';
import type { Platform } from './types';

const { Directory, File, Paths } = FileSystem;

function versions(): Record<string, string> {
  const { major, minor, patch } = System.constants.reactNativeVersion;
  const system =
    System.OS === 'android'
      ? `Android ${System.constants.Release} (API ${System.Version}), ${System.constants.Model}`
      : `iOS ${System.Version}`;
  const expoGo = Constants.expoVersion ? `, in Expo Go ${Constants.expoVersion}` : '';
  return { System: system, 'React Native': `${major}.${minor}.${patch}`, Expo: expo.version + expoGo };
}

export const platform: Platform = {
  hostname: Constants.expoConfig?.hostUri?.replace(/:\d+$/, '') ?? 'localhost',
  appState: AppState,
  connectivity: { netInfo: NetInfo },
  transports: [
    { name: 'Expo fetch', fetch: createFetch({ transport: 'host' }) },
    { name: 'React Native', fetch: createFetch({ transport: 'react-native' }) },
  ],
  versions: versions(),

  storage: (folder) => expoStorage(FileSystem, new Directory(Paths.document, folder)),

  async createFile(name, bytes) {
    const file = new File(Paths.cache, name);
    file.create({ overwrite: true });
    await file.write(bytes);
    return file;
  },

  loadText(name) {
    const file = new File(Paths.document, name);
    return file.exists ? file.textSync() : undefined;
  },

  saveText(name, text) {
    const file = new File(Paths.document, name);
    if (!file.exists) file.create();
    file.writeSync(text);
  },

  shareLabel: 'Share report',
  share: (message) => Share.share({ message }).then(() => undefined),
};
