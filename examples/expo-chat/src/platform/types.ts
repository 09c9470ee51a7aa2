// What differs between a phone and a browser. Metro picks index.ts or index.web.ts.
import type { Fetch } from 'rill-fetch';
import type { ConnectivityOptions } from 'rill-fetch/connectivity';
import type { DownloadStorage } from 'rill-fetch/download';
import type { AppState } from 'rill-fetch/resume';

/** One of the ways in which rill-fetch can reach the network. */
export interface Transport {
  name: string;
  fetch: Fetch;
}

/** The part that the device checks use. */
export interface Device {
  appState: AppState;
  /** Without it, rill-fetch uses the browser's online and offline events. */
  connectivity?: ConnectivityOptions;
  storage(folder: string): DownloadStorage;
  /** Makes a file that can be the body of a request, or a part of a form. */
  createFile(name: string, bytes: Uint8Array<ArrayBuffer>): Promise<Blob>;
}

export interface Platform extends Device {
  /** The machine that served the app's JavaScript. */
  hostname: string;
  transports: Transport[];
  /** The system, React Native and Expo, for the report. */
  versions: Record<string, string>;
  loadText(name: string): string | undefined;
  saveText(name: string, text: string): void;
  shareLabel: string;
  /** Resolves to a confirmation, where the system shows none. */
  share(text: string): Promise<string | undefined>;
}
