import { toByteArray } from 'base64-js';
import { checkName, fileStorage, lockInProcess, type FileRef, WORK_FOLDER } from './files';
import type { DownloadStorage } from './types';

// Some of these methods are synchronous in older releases, so each result is awaited.

const APPEND_BASE64 = { encoding: 'base64', append: true } as const;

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
  write(content: string, options?: typeof APPEND_BASE64): unknown;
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
 * Some releases on Android count the bytes that are left to read in 32 bits, so they cannot read where
 * 2 to 4 GiB are left. The same overflow makes them, and only them, find a byte 4 GiB past a file's last.
 */
async function overflows(file: ExpoFile): Promise<boolean> {
  const reading = withHandle(file, file.size - 1 + 4 * GIB, (handle) => handle.readBytes(1));
  return reading.then(
    (bytes) => bytes.length > 0,
    () => false,
  );
}

type Writing = 'appends' | 'replaces' | 'takes no base64';

/**
 * What `write` makes of `APPEND_BASE64`: base64 came in release 19.0.16, and `append` in 55.0.5. One that
 * ignores `append` would wipe the partial file, so it is tried on a spare one. A full disk gives no answer.
 */
async function probeWriting(scratch: ExpoFile): Promise<Writing | undefined> {
  try {
    discard(scratch);
    for (let times = 0; times < 2; times++) await created(scratch).write('AA==', APPEND_BASE64);
    return scratch.size === 2 ? 'appends' : scratch.size === 1 ? 'replaces' : 'takes no base64';
  } catch {
    return undefined;
  } finally {
    discard(scratch);
  }
}

/** Downloads into a directory: by default, `downloads` in the app's documents. */
export function expoStorage(
  fileSystem: ExpoFileSystem,
  directory?: string | { uri: string },
): DownloadStorage & { uri(name: string): string } {
  if (!fileSystem?.File || !fileSystem.Paths)
    throw new TypeError("expoStorage needs import * as FileSystem from 'expo-file-system', SDK 54 or later");
  const { File, Directory, Paths } = fileSystem;
  const top =
    typeof directory === 'string' ? directory : (directory ?? new Directory(Paths.document.uri, 'downloads')).uri;
  const folder = (work: boolean): ExpoDirectory => (work ? new Directory(top, WORK_FOLDER) : new Directory(top));
  // Expo leaves `[` and `|` in a name unescaped, and Android then refuses the URI.
  const at = (ref: FileRef): ExpoFile =>
    new File(folder(ref.work).uri.replace(/\/?$/, '/') + encodeURIComponent(ref.name));
  /** A kill may leave it behind, so it goes with its partial file. */
  const scratchOf = (ref: FileRef): ExpoFile => at({ name: `${ref.name}.piece`, work: true });

  let writing: Writing | undefined;

  async function append(ref: FileRef, bytes: Uint8Array): Promise<void> {
    const file = created(at(ref));
    if (bytes.length > 0) await withHandle(file, file.size, (handle) => handle.writeBytes(bytes));
  }

  async function appendBase64(ref: FileRef, text: string): Promise<void> {
    const scratch = scratchOf(ref);
    writing ??= await probeWriting(scratch);
    if (writing === 'appends') return void (await created(at(ref)).write(text, APPEND_BASE64));
    if (writing !== 'replaces') return append(ref, toByteArray(text));
    // The native side still does the decoding, by way of another file.
    await created(scratch).write(text, APPEND_BASE64);
    await append(ref, await scratch.bytes());
  }

  const storage = fileStorage({
    prepare: async () => void (folder(true).exists || folder(true).create({ intermediates: true })),
    list: async (work) =>
      folder(work)
        .list()
        .flatMap((entry) => (entry instanceof File ? [{ name: entry.name, size: entry.size }] : [])),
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
