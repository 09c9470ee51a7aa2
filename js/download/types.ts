/** The public types of `rill-fetch/download`. */

import type { FetchExtras, FetchInit } from '../base/types';
import type { RetryOptions } from '../retry/types';

/** A `'queued'` task waits for a free slot, and a `'waiting'` one for a network that it may use. */
export type DownloadState = 'paused' | 'queued' | 'waiting' | 'running' | 'failed' | 'done' | 'cancelled';

/**
 * Why a download failed.
 *
 * @example
 * await task.done.catch(async (error: DownloadError) => {
 *   if (error.status === 403) task.resume({ url: await getSignedUrl() });
 * });
 */
export interface DownloadError extends Error {
  /** After `'size'`, `'sha256'`, `'changed'` and `'cancelled'` the stored bytes are deleted. Otherwise they stay. */
  code: 'http' | 'network' | 'range' | 'changed' | 'size' | 'sha256' | 'storage' | 'conflict' | 'cancelled';
  /** The response's status, when the code is `'http'`. */
  status?: number;
}

/** The state of a download at one moment. */
export interface DownloadSnapshot {
  readonly name: string;
  /** The URL that the app gave, and never the target of a redirect. */
  readonly url: string;
  readonly state: DownloadState;
  /** The bytes received so far. It goes down if the download has to start over. */
  readonly loaded: number;
  /** The file's size in bytes, once it is known. */
  readonly total: number | undefined;
  /** Set while the state is `'failed'` or `'cancelled'`. */
  readonly error: DownloadError | undefined;
}

/** A finished file. */
export interface DownloadResult {
  name: string;
  /** In bytes. */
  size: number;
}

/** One download. Its snapshot members always have the current values. */
export interface DownloadTask extends DownloadSnapshot {
  /** Resolves when the file is in place, or rejects with a `DownloadError`. Resuming a failed task makes a new one. */
  readonly done: Promise<DownloadResult>;
  /**
   * Calls `listener` at once and after each change. Returns the function that unsubscribes.
   *
   * @example
   * useEffect(() => task.subscribe(setSnapshot), [task]);
   */
  subscribe(listener: (snapshot: DownloadSnapshot) => void): () => void;
  /** Stops the download, and keeps what has arrived. */
  pause(): void;
  /**
   * Continues a paused or failed download. Credentials are never stored, so pass `headers` again after a restart.
   * `url` is a new address for the same file, for when a signed one has expired.
   *
   * @example
   * task.resume({ headers: { Authorization: `Bearer ${token}` } });
   */
  resume(options?: { headers?: FetchInit['headers']; url?: string | URL }): void;
  /**
   * Stops the download, and resolves once its record and partial file are deleted. If they cannot be, it rejects and
   * the task becomes `'failed'`. The code is `'conflict'` when another tab or process is writing the file.
   */
  cancel(): Promise<void>;
}

/** The options of `downloads.add`. */
export interface DownloadOptions {
  /** The file's name in the storage, such as `'talk.mp4'`. It cannot be a path. */
  name: string;
  /** Sent with each request to the URL's origin. Only `Accept`, `Accept-Language` and `User-Agent` are stored. */
  headers?: FetchInit['headers'];
  /** The expected size in bytes. Any other size fails the download. */
  size?: number;
  /** The expected SHA-256, as 64 hexadecimal digits. Any other hash fails the download. */
  sha256?: string;
  /**
   * How many bytes each request asks for. About three segments are in memory at a time. Use `Infinity` for a link
   * that works only once.
   *
   * @default 4 * 1024 * 1024
   */
  segmentSize?: number;
}

export interface Downloader {
  /**
   * Starts a download. If an unfinished task has the same URL and name, that task is resumed and returned.
   *
   * @example
   * const task = downloads.add('https://example.com/model.gguf', { name: 'model.gguf', sha256 });
   */
  add(url: string | URL, options: DownloadOptions): DownloadTask;
  /** The unfinished tasks, including those of earlier runs. */
  list(): Promise<DownloadTask[]>;
}

/** The options of `createDownloader`. */
export interface DownloaderOptions extends RetryOptions {
  /** Where the files go: `expoStorage`, `blobUtilStorage`, `opfsStorage`, `directoryStorage`, or your own. */
  storage: DownloadStorage;
  /**
   * How many tasks run at once.
   *
   * @default 2
   */
  concurrency?: number;
  /**
   * Sends each request. Its responses must have a `body` stream. Since it might add credentials, it is never called
   * with the target of a redirect to another origin: each segment then goes through the redirect.
   *
   * @default this package's `fetch`
   */
  fetch?: (url: string, init: { headers: [string, string][]; signal: AbortSignal } & FetchExtras) => Promise<Response>;
  /**
   * Download on Wi-Fi and Ethernet only. On React Native this needs `connectivity: { netInfo: NetInfo }`.
   *
   * @default false
   */
  wifiOnly?: boolean;
}

/**
 * Where files go. Apps call `list` and `delete`, and the downloader calls the rest. An unfinished download has a
 * record, which is JSON text, and a partial file.
 */
export interface DownloadStorage {
  /** The finished files, sorted by name. */
  list(): Promise<DownloadResult[]>;
  /** Deletes a finished file, if it exists. */
  delete(name: string): Promise<void>;

  /** Takes a lock without waiting. Resolves to the function that releases it, or to `undefined` if it is held. */
  lock(key: string): Promise<(() => void | Promise<void>) | undefined>;
  /** The names of the downloads that have a record. */
  listRecords(): Promise<string[]>;
  /** Resolves to `undefined` if there is no record. */
  readRecord(name: string): Promise<string | undefined>;
  /** Must be atomic: after a kill, `readRecord` gives either the old text or the new. */
  writeRecord(name: string, text: string): Promise<void>;
  /** Deletes the record, if it exists. */
  removeRecord(name: string): Promise<void>;
  /** The size of the partial file in bytes, or `undefined` if there is none. */
  partSize(name: string): Promise<number | undefined>;
  /** Creates the partial file if it is missing. A kill or a failure may leave any prefix of `bytes` appended. */
  appendPart(name: string, bytes: Uint8Array): Promise<void>;
  /** Reads the partial file from `start` up to, but not including, `end`. */
  readPart(name: string, start: number, end: number): Promise<Uint8Array>;
  /** The partial file's SHA-256 in hexadecimal. Without it, the hash is computed in JavaScript through `readPart`. */
  hashPart?(name: string): Promise<string | undefined>;
  /** Deletes the partial file, if it exists. */
  removePart(name: string): Promise<void>;
  /** Turns the partial file into the finished one, replacing any file of that name. */
  publishPart(name: string): Promise<void>;
}
