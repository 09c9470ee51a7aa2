/** The layout that the storages share, on top of the few operations that each file system has. */

import { core } from './core';
import { attachExtras } from './extras';
import type { DownloadResult, DownloadStorage } from './types';

export const WORK_FOLDER = '.rill-fetch';

/** A file in the storage, or with `work` in its work folder. */
export interface FileRef {
  name: string;
  work: boolean;
}

export interface FileOperations {
  /** Creates the storage's folder and the work folder in it, if they are missing. */
  prepare(): Promise<void>;
  list(work: boolean): Promise<DownloadResult[]>;
  size(file: FileRef): Promise<number | undefined>;
  readText(file: FileRef): Promise<string>;
  writeText(file: FileRef, text: string): Promise<void>;
  read(file: FileRef, start: number, end: number): Promise<Uint8Array>;
  append(file: FileRef, bytes: Uint8Array): Promise<void>;
  appendBase64?(file: FileRef, text: string): Promise<void>;
  /** The file exists. */
  remove(file: FileRef): Promise<void>;
  /** Replaces `to`. It may do so by deleting it first. */
  move(from: FileRef, to: FileRef): Promise<void>;
  hash(file: FileRef): Promise<string | undefined>;
  /** See `Extras`. `sample` is a small file that may be read to find out. */
  hashProblem?(size: number, sample: FileRef): Promise<string | undefined>;
  onWindows?: boolean;
  lock: DownloadStorage['lock'];
}

export const checkName = (name: string): string => core().checkName(name);

export const sortByName = (files: DownloadResult[]): DownloadResult[] => files.sort((a, b) => (a.name < b.name ? -1 : 1));

const held = new Set<string>();

/** A lock within this JavaScript runtime, for hosts where an app has only one. */
export function lockInProcess(key: string): (() => void) | undefined {
  if (held.has(key)) return undefined;
  held.add(key);
  return () => void held.delete(key);
}

export function fileStorage(files: FileOperations): DownloadStorage {
  const finished = (name: string): FileRef => ({ name: checkName(name), work: false });
  const work = (name: string, suffix: string): FileRef => ({ name: checkName(name) + suffix, work: true });
  const exists = async (file: FileRef): Promise<boolean> => (await files.size(file)) !== undefined;
  const remove = async (file: FileRef): Promise<void> => ((await exists(file)) ? files.remove(file) : undefined);
  const list = async (inWork: boolean): Promise<DownloadResult[]> => {
    await files.prepare();
    const listed = await files.list(inWork);
    const names = new Set(listed.map(({ name }) => name));
    // iOS lists `é` as `e` and an accent, and opens the file by either. An app is sure to know the first.
    for (const file of listed) {
      const name = file.name.normalize('NFC');
      if (!names.has(name) && (await exists({ name, work: inWork }))) file.name = name;
    }
    return listed;
  };
  const storage: Required<DownloadStorage> = {
    list: async () => sortByName(await list(false)),
    delete: async (name) => remove(finished(name)),
    async lock(key) {
      await files.prepare();
      return files.lock(key);
    },

    listRecords: async () =>
      Array.from(
        new Set((await list(true)).flatMap(({ name }) => /^(.+)\.(?:json|next)$/.exec(name)?.[1] ?? [])),
      ).sort(),
    async readRecord(name) {
      // Where a move deletes its target first, a kill can leave the new text alone.
      for (const file of [work(name, '.json'), work(name, '.next')])
        if (await exists(file)) return files.readText(file);
      return undefined;
    },
    async writeRecord(name, text) {
      const [record, next] = [work(name, '.json'), work(name, '.next')];
      if (!(await exists(record)) && (await exists(next))) await files.move(next, record);
      await files.writeText(next, text);
      await files.move(next, record);
    },
    async removeRecord(name) {
      await remove(work(name, '.next'));
      await remove(work(name, '.json'));
    },

    partSize: async (name) => files.size(work(name, '.part')),
    appendPart: async (name, bytes) => files.append(work(name, '.part'), bytes),
    readPart: async (name, start, end) => files.read(work(name, '.part'), start, end),
    hashPart: async (name) => files.hash(work(name, '.part')),
    removePart: async (name) => remove(work(name, '.part')),
    publishPart: async (name) => files.move(work(name, '.part'), finished(name)),
  };
  const { appendBase64 } = files;
  if (appendBase64) attachExtras(storage.appendPart, { appendBase64: (name, text) => appendBase64(work(name, '.part'), text) });
  attachExtras(storage.hashPart, { hashProblem: async (name, size) => files.hashProblem?.(size, work(name, '.json')) });
  attachExtras(storage.publishPart, { onWindows: files.onWindows });
  return storage;
}
