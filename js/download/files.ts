/** Builds a `DownloadStorage` from a few basic file operations. The Node, blob-util and Expo storages use it. */

import { core } from './core';
import { attachExtras } from './extras';
import type { DownloadResult, DownloadStorage } from './types';

export const WORK_FOLDER = '.rill-fetch';

/** A file in the storage's folder, or if `work` is set, in the work folder inside it. */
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
  /** Called only for a file that exists. */
  remove(file: FileRef): Promise<void>;
  /** Replaces `to`. It may do so by deleting it first. */
  move(from: FileRef, to: FileRef): Promise<void>;
  hash(file: FileRef): Promise<string | undefined>;
  /** See `Extras`. `sample` is a small, existing file on which the file system can be tested. */
  hashProblem?(size: number, sample: FileRef): Promise<string | undefined>;
  onWindows?: boolean;
  lock: DownloadStorage['lock'];
}

export const checkName = (name: string): string => core().checkName(name);

export const sortByName = (files: DownloadResult[]): DownloadResult[] =>
  files.sort((a, b) => (a.name < b.name ? -1 : 1));

const heldLocks = new Set<string>();

/** A lock within this JavaScript runtime, for hosts where an app has only one. */
export function lockInProcess(key: string): (() => void) | undefined {
  if (heldLocks.has(key)) return undefined;
  heldLocks.add(key);
  return () => void heldLocks.delete(key);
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
    // iOS lists `é` as `e` plus an accent, but opens the file by either spelling. Apps use the composed one.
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
      // If a move deletes its target first, a kill can leave only the `.next` file.
      for (const file of [work(name, '.json'), work(name, '.next')]) {
        if (await exists(file)) return files.readText(file);
      }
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
  if (appendBase64)
    attachExtras(storage.appendPart, { appendBase64: (name, text) => appendBase64(work(name, '.part'), text) });
  attachExtras(storage.hashPart, { hashProblem: async (name, size) => files.hashProblem?.(size, work(name, '.json')) });
  attachExtras(storage.publishPart, { onWindows: files.onWindows });
  return storage;
}
