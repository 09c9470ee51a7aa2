/** The storage of `rill-fetch/download/blob-util`. */

import { fromByteArray, toByteArray } from 'base64-js';
import { checkName, fileStorage, lockInProcess, type FileRef, WORK_FOLDER } from './files';
import type { DownloadStorage } from './types';

/** The part of react-native-blob-util's default export that this storage uses. */
export interface BlobUtil {
  fs: {
    dirs: { DocumentDir: string };
    exists(path: string): Promise<boolean>;
    mkdir(path: string): Promise<unknown>;
    stat(path: string): Promise<{ size: number | string; type: string }>;
    lstat(path: string): Promise<({ filename: string; size: number | string; type: string } | null)[]>;
    readFile(path: string, encoding: 'utf8' | 'base64'): Promise<unknown>;
    writeFile(path: string, data: string, encoding: 'utf8' | 'base64'): Promise<unknown>;
    appendFile(path: string, data: string, encoding: 'base64'): Promise<unknown>;
    slice(source: string, destination: string, start: number, end: number): Promise<unknown>;
    unlink(path: string): Promise<unknown>;
    mv(source: string, destination: string): Promise<unknown>;
    hash(path: string, algorithm: 'sha256'): Promise<string>;
  };
}

/**
 * A storage for React Native apps that have react-native-blob-util. `storage.path(name)` is a finished file's path.
 *
 * @param directory Where the files go. By default, `downloads` in the app's documents.
 * @example
 * import ReactNativeBlobUtil from 'react-native-blob-util';
 * const downloads = await createDownloader({ storage: blobUtilStorage(ReactNativeBlobUtil) });
 */
export function blobUtilStorage(
  blobUtil: BlobUtil,
  directory?: string,
): DownloadStorage & { path(name: string): string } {
  if (!blobUtil?.fs) throw new TypeError('blobUtilStorage needs the default export of react-native-blob-util');
  const { fs } = blobUtil;
  const top = (directory ?? `${fs.dirs.DocumentDir}/downloads`).replace(/\/$/, '');
  const folder = (work: boolean): string => (work ? `${top}/${WORK_FOLDER}` : top);
  const path = (file: FileRef): string => `${folder(file.work)}/${file.name}`;

  async function appendBase64(file: FileRef, text: string): Promise<void> {
    const method = (await fs.exists(path(file))) ? 'appendFile' : 'writeFile';
    await fs[method](path(file), text, 'base64');
  }

  const storage = fileStorage({
    async prepare() {
      // `mkdir` fails if the folder exists, and another task may create it after this check.
      if (await fs.exists(folder(true))) return;
      await fs
        .mkdir(folder(true))
        .catch(async (error: unknown) => (await fs.exists(folder(true))) || Promise.reject(error));
    },
    // `lstat` lists a folder. Its sizes are strings, and it has `null` for a file that moved during the listing.
    list: async (work) =>
      (await fs.lstat(folder(work))).flatMap((entry) =>
        entry?.type === 'file' ? [{ name: entry.filename, size: Number(entry.size) }] : [],
      ),
    async size(file) {
      const stats = (await fs.exists(path(file))) ? await fs.stat(path(file)) : undefined;
      return stats?.type === 'file' ? Number(stats.size) : undefined;
    },
    readText: (file) => fs.readFile(path(file), 'utf8') as Promise<string>,
    writeText: async (file, text) => void (await fs.writeFile(path(file), text, 'utf8')),
    async read(file, start, end) {
      const copy = `${path(file)}.slice`;
      await fs.slice(path(file), copy, start, end);
      return toByteArray((await fs.readFile(copy, 'base64').finally(() => fs.unlink(copy))) as string);
    },
    append: async (file, bytes) => appendBase64(file, fromByteArray(bytes)),
    appendBase64,
    remove: async (file) => void (await fs.unlink(path(file))),
    async move(from, to) {
      // iOS refuses to move onto a file. A folder of that name is left alone, and the move fails.
      if ((await fs.exists(path(to))) && (await fs.stat(path(to))).type === 'file') await fs.unlink(path(to));
      await fs.mv(path(from), path(to));
    },
    hash: (file) => fs.hash(path(file), 'sha256'),
    lock: async (key) => lockInProcess(`${top}/${key}`),
  });
  return { ...storage, path: (name) => path({ name: checkName(name), work: false }) };
}
