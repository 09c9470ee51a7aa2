// The platform in a browser.
import expo from 'expo/package.json';
import { AppState } from 'react-native';
import { createFetch } from 'rill-fetch';
import { opfsStorage } from 'rill-fetch/download/opfs';
import type { Platform } from './types';

export const platform: Platform = {
  hostname: location.hostname,
  appState: AppState,
  transports: [
    { name: 'Browser fetch', fetch: createFetch({ transport: 'host' }) },
    { name: 'XHR', fetch: createFetch({ transport: 'xhr' }) },
  ],
  versions: { System: navigator.userAgent, 'React Native': 'for Web', Expo: expo.version },

  storage: (folder) => opfsStorage(folder),
  createFile: async (name, bytes) => new File([bytes], name, { type: 'application/octet-stream' }),
  loadText: (name) => localStorage.getItem(name) ?? undefined,
  saveText: (name, text) => localStorage.setItem(name, text),

  shareLabel: 'Copy report',
  async share(text) {
    if (!navigator.clipboard) throw new Error('The browser allows copying only on localhost or over HTTPS.');
    await navigator.clipboard.writeText(text);
    return 'The report is on the clipboard.';
  },
};
