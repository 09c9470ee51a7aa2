import type { FetchExtras, FetchInit } from '../base/types';
import type { RetryOptions } from '../retry/types';

export type DownloadState = 'paused' | 'queued' | 'waiting' | 'running' | 'failed' | 'done' | 'cancelled';

export interface DownloadError extends Error {
  code: 'http' | 'network' | 'range' | 'changed' | 'size' | 'sha256' | 'storage' | 'conflict' | 'cancelled';
  /** With the code `'http'`. */
  status?: number;
}

export interface DownloadSnapshot {
  readonly name: string;
  readonly url: string;
  readonly state: DownloadState;
  readonly loaded: number;
  readonly total: number | undefined;
  readonly error: DownloadError | undefined;
}

export interface DownloadResult {
  name: string;
  size: number;
}

export interface DownloadTask extends DownloadSnapshot {
  /** Resolves when the file is in place. After a failure, `resume()` makes a new one. */
  readonly done: Promise<DownloadResult>;
  /** Calls `listener` at once and after each change. Returns the unsubscribe. */
  subscribe(listener: (snapshot: DownloadSnapshot) => void): () => void;
  pause(): void;
  /** Takes the credentials that were not stored, or a new address for the same file. */
  resume(options?: { headers?: FetchInit['headers']; url?: string | URL }): void;
  /** Resolves once the task's record and partial file are gone. */
  cancel(): Promise<void>;
}

export interface DownloadOptions {
  /** A plain file name. */
  name: string;
  headers?: FetchInit['headers'];
  size?: number;
  /** In hex. */
  sha256?: string;
  /** The bytes to a request, of which about three are in memory. 4 MiB by default. */
  segmentSize?: number;
}

export interface Downloader {
  add(url: string | URL, options: DownloadOptions): DownloadTask;
  /** The unfinished tasks. */
  list(): Promise<DownloadTask[]>;
}

export interface DownloaderOptions extends RetryOptions {
  storage: DownloadStorage;
  /** 2 by default. */
  concurrency?: number;
  fetch?: (url: string, init: { headers: [string, string][]; signal: AbortSignal } & FetchExtras) => Promise<Response>;
  /** Run on Wi-Fi and Ethernet only. */
  wifiOnly?: boolean;
}

/** Where files go. Apps use `list` and `delete`, and the downloader the rest. */
export interface DownloadStorage {
  /** The finished files, by name. */
  list(): Promise<DownloadResult[]>;
  /** Deletes a finished file, if there is one. */
  delete(name: string): Promise<void>;

  /** Resolves to the unlock, or to `undefined` while anyone else holds `key`. */
  lock(key: string): Promise<(() => void | Promise<void>) | undefined>;
  listRecords(): Promise<string[]>;
  readRecord(name: string): Promise<string | undefined>;
  /** After a kill, `readRecord` gives either the old text or the new. */
  writeRecord(name: string, text: string): Promise<void>;
  removeRecord(name: string): Promise<void>;
  partSize(name: string): Promise<number | undefined>;
  /** Creates the partial file if need be. A kill or a failure may leave any prefix of `bytes`. */
  appendPart(name: string, bytes: Uint8Array): Promise<void>;
  readPart(name: string, start: number, end: number): Promise<Uint8Array>;
  /** The SHA-256 in hex, where the storage has a native way. */
  hashPart?(name: string): Promise<string | undefined>;
  removePart(name: string): Promise<void>;
  /** Makes the partial file the finished one, in place of any other. */
  publishPart(name: string): Promise<void>;
}
