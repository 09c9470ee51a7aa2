/**
 * The storage of `rill-fetch/download/expo`. Some of expo-file-system's methods are synchronous in older releases and
 * asynchronous in newer ones, so each result is awaited.
 */

import { byteLength, toByteArray } from 'base64-js';
import { checkName, fileStorage, lockInProcess, type FileRef, WORK_FOLDER } from './files';
import type { DownloadStorage } from './types';

const BASE64 = { encoding: 'base64' } as const;

interface ExpoHandle {
  offset: number | null;
  readBytes(length: number): Uint8Array | Promise<Uint8Array>;
  writeBytes(bytes: Uint8Array): unknown;
  close(): void;
}

interface ExpoFile {
  readonly uri: string;
  readonly name: string;
  exists: boolean;
  size: number;
  create(): void;
  delete(): void;
  text(): Promise<string>;
  bytes(): Promise<Uint8Array>;
  write(content: string, options?: typeof BASE64): unknown;
  open(): ExpoHandle;
  move(destination: never): unknown;
  digest?(algorithm: 'SHA-256'): Promise<string>;
}

interface ExpoDirectory {
  readonly uri: string;
  exists: boolean;
  create(options: { intermediates: boolean }): void;
  list(): object[];
}

/** The part of `import * as FileSystem from 'expo-file-system'` that this storage uses. */
export interface ExpoFileSystem {
  File: new (...path: string[]) => ExpoFile;
  Directory: new (...path: string[]) => ExpoDirectory;
  Paths: { document: { uri: string } };
}

const GIB = 2 ** 30;

function created(file: ExpoFile): ExpoFile {
  if (!file.exists) file.create();
  return file;
}

function discard(file: ExpoFile): void {
  if (file.exists) file.delete();
}

async function withHandle<T>(file: ExpoFile, offset: number, use: (handle: ExpoHandle) => T | Promise<T>): Promise<T> {
  const handle = file.open();
  try {
    handle.offset = offset;
    return await use(handle);
  } finally {
    handle.close();
  }
}

/**
 * Some releases on Android count the bytes that are left to read in 32 bits, so they cannot read when
 * 2 to 4 GiB are left. This detects them: the same overflow makes them find a byte 4 GiB past the end of a file.
 */
async function overflows(file: ExpoFile): Promise<boolean> {
  const reading = withHandle(file, file.size - 1 + 4 * GIB, (handle) => handle.readBytes(1));
  return reading.then(
    (bytes) => bytes.length > 0,
    () => false,
  );
}

/**
 * Decodes base64 natively, by writing it to `scratch` and reading that back. `undefined` if that fails: releases
 * before 19.0.16 take no base64, and the disk may be full.
 */
async function decodeNatively(scratch: ExpoFile, text: string): Promise<Uint8Array | undefined> {
  try {
    await created(scratch).write(text, BASE64);
    const bytes = await scratch.bytes();
    return bytes.length === byteLength(text) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A storage for Expo apps, from SDK 54. `storage.uri(name)` is a finished file's URI.
 *
 * @param directory Where the files go. By default, `downloads` in the app's documents.
 * @example
 * import * as FileSystem from 'expo-file-system';
 * const downloads = await createDownloader({ storage: expoStorage(FileSystem) });
 */
export function expoStorage(
  fileSystem: ExpoFileSystem,
  directory?: string | { uri: string },
): DownloadStorage & { uri(name: string): string } {
  if (!fileSystem?.File || !fileSystem.Paths) {
    throw new TypeError("expoStorage needs import * as FileSystem from 'expo-file-system', SDK 54 or later");
  }
  const { File, Directory, Paths } = fileSystem;
  const top =
    typeof directory === 'string' ? directory : (directory ?? new Directory(Paths.document.uri, 'downloads')).uri;
  const folder = (work: boolean): ExpoDirectory => (work ? new Directory(top, WORK_FOLDER) : new Directory(top));
  // Expo leaves `[` and `|` in a name unescaped, and Android then refuses the URI.
  const at = (ref: FileRef): ExpoFile =>
    new File(folder(ref.work).uri.replace(/\/?$/, '/') + encodeURIComponent(ref.name));
  /** Holds the bytes on their way to a partial file, and is deleted when that file is moved or deleted. */
  const scratchOf = (ref: FileRef): ExpoFile => at({ name: `${ref.name}.piece`, work: true });

  /** Never use `write` with `append: true`. On iOS a full disk makes that raise an exception that crashes the app. */
  async function append(ref: FileRef, bytes: Uint8Array): Promise<void> {
    const file = created(at(ref));
    if (bytes.length > 0) await withHandle(file, file.size, (handle) => handle.writeBytes(bytes));
  }

  async function appendBase64(ref: FileRef, text: string): Promise<void> {
    await append(ref, (await decodeNatively(scratchOf(ref), text)) ?? toByteArray(text));
  }

  const storage = fileStorage({
    prepare: async () => void (folder(true).exists || folder(true).create({ intermediates: true })),
    list: async (work) =>
      folder(work)
        .list()
        .flatMap((entry) => (entry instanceof File && entry.exists ? [{ name: entry.name, size: entry.size }] : [])),
    size: async (ref) => (at(ref).exists ? at(ref).size : undefined),
    readText: (ref) => at(ref).text(),
    writeText: async (ref, text) => void (await created(at(ref)).write(text)),
    read: (ref, start, end) => withHandle(at(ref), start, (handle) => handle.readBytes(end - start)),
    append,
    appendBase64,
    async remove(ref) {
      discard(scratchOf(ref));
      at(ref).delete();
    },
    async move(from, to) {
      discard(at(to));
      discard(scratchOf(from));
      await at(from).move(at(to) as never);
    },
    hash: async (ref) => at(ref).digest?.('SHA-256'),
    async hashProblem(size, sample) {
      if (size < 2 * GIB || at(sample).digest || !(await overflows(at(sample)))) return undefined;
      return 'this expo-file-system cannot read a file of 2 GiB or more on Android. Update it, or leave sha256 out';
    },
    lock: async (key) => lockInProcess(`${folder(false).uri}/${key}`),
  });
  return { ...storage, uri: (name) => at({ name: checkName(name), work: false }).uri };
}
