/** The file operations that `node.ts` and `node-lock.ts` share. */

import * as fs from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export const onWindows = (): boolean => process.platform === 'win32';

/** Retries on Windows, where a virus scanner keeps each new file open for a while, which blocks moving it. */
export async function retryWhileBusy<T>(operation: () => Promise<T>): Promise<T> {
  // These waits add up to ten seconds.
  for (let wait = 10; ; wait *= 2) {
    try {
      return await operation();
    } catch (error) {
      if (!onWindows() || wait > 6000 || !['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '')) throw error;
      await sleep(wait);
    }
  }
}

export const removeFile = (path: string): Promise<void> => retryWhileBusy(() => fs.rm(path, { force: true }));

export async function sizeOf(path: string): Promise<number | undefined> {
  try {
    const stats = await fs.stat(path);
    return stats.isFile() ? stats.size : undefined;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export async function withFile<T>(path: string, flags: string, use: (file: fs.FileHandle) => Promise<T>): Promise<T> {
  const file = await retryWhileBusy(() => fs.open(path, flags));
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

export const writeDurably = (path: string, flags: string, data: string | Uint8Array): Promise<void> =>
  withFile(path, flags, async (file) => {
    await file.writeFile(data);
    await file.datasync();
  });
