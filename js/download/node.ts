/** The storage of `rill-fetch/download/node`. */

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileStorage, type FileRef, WORK_FOLDER } from './files';
import { onWindows, retryWhileBusy, removeFile, sizeOf, withFile, writeDurably } from './node-files';
import { locksIn } from './node-lock';
import type { DownloadResult, DownloadStorage } from './types';

/**
 * A storage for Node. A finished file is `name` in `directory`, which is created if it is missing.
 *
 * @example
 * const downloads = await createDownloader({ storage: directoryStorage('downloads') });
 */
export function directoryStorage(directory: string | URL): DownloadStorage {
  if (!directory) throw new TypeError('directoryStorage needs the path of a directory');
  const top = typeof directory === 'string' ? resolve(directory) : fileURLToPath(directory);
  const folder = (work: boolean): string => (work ? join(top, WORK_FOLDER) : top);
  const path = (file: FileRef): string => join(folder(file.work), file.name);
  return fileStorage({
    prepare: async () => void (await fs.mkdir(folder(true), { recursive: true })),
    async list(work) {
      const found: DownloadResult[] = [];
      for (const name of await fs.readdir(folder(work))) {
        const size = await sizeOf(path({ name, work }));
        if (size !== undefined) found.push({ name, size });
      }
      return found;
    },
    size: (file) => sizeOf(path(file)),
    readText: (file) => fs.readFile(path(file), 'utf8'),
    writeText: (file, text) => writeDurably(path(file), 'w', text),
    read: (file, start, end) =>
      withFile(path(file), 'r', async (handle) => {
        const { buffer, bytesRead } = await handle.read(new Uint8Array(end - start), 0, end - start, start);
        return buffer.subarray(0, bytesRead);
      }),
    append: (file, bytes) => writeDurably(path(file), 'a', bytes),
    remove: (file) => removeFile(path(file)),
    move: (from, to) => retryWhileBusy(() => fs.rename(path(from), path(to))),
    async hash(file) {
      const hash = createHash('sha256');
      for await (const block of createReadStream(path(file))) hash.update(block as Buffer);
      return hash.digest('hex');
    },
    onWindows: onWindows(),
    lock: locksIn(folder(true)),
  });
}
