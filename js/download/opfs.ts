/**
 * The storage of `rill-fetch/download/opfs`, in the browser's origin-private file system.
 *
 * Outside a worker, appending to a file there copies all of it first. So a partial file is a folder with one file for
 * each append, named by its offset, and those are joined at the end.
 */

import { sortByName, checkName, WORK_FOLDER } from './files';
import type { DownloadResult, DownloadStorage } from './types';

type Folder = FileSystemDirectoryHandle;
type Movable = FileSystemFileHandle & { move(folder: Folder, name: string): Promise<void> };

async function orMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if ((error as Error).name === 'NotFoundError') return undefined;
    throw error;
  }
}

/** The write is atomic: the file changes only when the stream is closed. */
async function write(folder: Folder, name: string, parts: (Blob | string | Uint8Array)[]): Promise<Movable> {
  const handle = await folder.getFileHandle(name, { create: true });
  const writable = await handle.createWritable();
  try {
    for (const part of parts) await writable.write(part as FileSystemWriteChunkType);
  } catch (error) {
    await writable.abort().catch(() => undefined);
    throw error;
  }
  await writable.close();
  return handle as Movable;
}

async function namesIn(folder: Folder, kind: FileSystemHandleKind): Promise<string[]> {
  const names: string[] = [];
  for await (const handle of folder.values()) if (handle.kind === kind) names.push(handle.name);
  return names;
}

const fileIn = async (folder: Folder, name: string): Promise<File> => (await folder.getFileHandle(name)).getFile();

const offsetsIn = async (folder: Folder): Promise<number[]> =>
  (await namesIn(folder, 'file'))
    .filter((name) => /^\d+$/.test(name))
    .map(Number)
    .sort((a, b) => a - b);

async function sizeOf(folder: Folder): Promise<number> {
  const last = (await offsetsIn(folder)).pop();
  return last === undefined ? 0 : last + (await fileIn(folder, String(last))).size;
}

/**
 * A storage for browsers, in the origin-private file system. `await storage.file(name)` gives a finished file.
 *
 * @param directory The name of the folder. By default, `downloads`.
 * @example
 * const downloads = await createDownloader({ storage: opfsStorage() });
 */
export function opfsStorage(directory = 'downloads'): DownloadStorage & { file(name: string): Promise<File> } {
  if (!globalThis.navigator?.storage?.getDirectory || !navigator.locks) {
    throw new TypeError('This host has no origin-private file system. It needs a current browser and a secure page');
  }
  if (typeof globalThis.FileSystemFileHandle?.prototype.createWritable !== 'function') {
    throw new TypeError(
      "This browser's origin-private file system has no createWritable, so nothing can be downloaded to it. " +
        'Safari has that from version 26',
    );
  }
  checkName(directory);
  const top = async (): Promise<Folder> =>
    (await navigator.storage.getDirectory()).getDirectoryHandle(directory, { create: true });
  const work = async (): Promise<Folder> => (await top()).getDirectoryHandle(WORK_FOLDER, { create: true });
  const part = async (name: string, create = false): Promise<Folder> =>
    (await work()).getDirectoryHandle(`${checkName(name)}.part`, { create });
  const remove = async (name: string, suffix: string): Promise<void> =>
    orMissing((await work()).removeEntry(checkName(name) + suffix, { recursive: true }));

  /** Deletes the appended files from the last to the first, so that a kill leaves a prefix of the file. */
  async function removePart(name: string): Promise<void> {
    const folder = await orMissing(part(name));
    for (const offset of folder ? (await offsetsIn(folder)).reverse() : []) await folder?.removeEntry(String(offset));
    await remove(name, '.part');
  }

  return {
    file: async (name) => fileIn(await top(), checkName(name)),
    async list() {
      const folder = await top();
      async function describe(name: string): Promise<DownloadResult[]> {
        const file = await orMissing(fileIn(folder, name));
        return file ? [{ name, size: file.size }] : [];
      }
      return sortByName((await Promise.all((await namesIn(folder, 'file')).map(describe))).flat());
    },
    delete: async (name) => orMissing((await top()).removeEntry(checkName(name))),
    lock: (key) =>
      new Promise((resolve, reject) => {
        const hold = (release: () => void): void =>
          resolve(async () => {
            release();
            await released;
          });
        const released: Promise<unknown> = navigator.locks.request(
          `rill-fetch/${directory}/${key}`,
          { ifAvailable: true },
          (lock) => (lock ? new Promise<void>(hold) : resolve(undefined)),
        );
        released.catch(reject);
      }),

    listRecords: async () =>
      (await namesIn(await work(), 'file')).flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []).sort(),
    readRecord: async (name) => (await orMissing(fileIn(await work(), `${checkName(name)}.json`)))?.text(),
    writeRecord: async (name, text) => void (await write(await work(), `${checkName(name)}.json`, [text])),
    removeRecord: (name) => remove(name, '.json'),

    partSize: (name) => orMissing(part(name).then(sizeOf)),
    async appendPart(name, bytes) {
      const folder = await part(name, true);
      await write(folder, String(await sizeOf(folder)), [bytes]);
    },
    async readPart(name, start, end) {
      const folder = await part(name);
      const offsets = await offsetsIn(folder);
      const touched = offsets.filter((offset, index) => offset < end && (offsets[index + 1] ?? Infinity) > start);
      const slice = async (offset: number): Promise<Blob> =>
        (await fileIn(folder, String(offset))).slice(Math.max(start - offset, 0), end - offset);
      return new Uint8Array(await new Blob(await Promise.all(touched.map(slice))).arrayBuffer());
    },
    removePart,
    async publishPart(name) {
      const folder = await part(name);
      const chunks = await Promise.all((await offsetsIn(folder)).map((offset) => fileIn(folder, String(offset))));
      await (await write(folder, 'whole', chunks)).move(await top(), name);
      await removePart(name);
    },
  };
}
