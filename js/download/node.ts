import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { fileStorage, type Place, WORK_FOLDER } from './files';
import type { DownloadResult, DownloadStorage } from './types';

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

const onWindows = (): boolean => process.platform === 'win32';

/** On Windows a virus scanner holds each new file open for a moment, and for longer if it is large. */
async function outlastScanner<T>(operation: () => Promise<T>): Promise<T> {
  // These waits come to ten seconds.
  for (let wait = 10; ; wait *= 2) {
    try {
      return await operation();
    } catch (error) {
      if (!onWindows() || wait > 6000 || !['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '')) throw error;
      await sleep(wait);
    }
  }
}

const removeFile = (path: string): Promise<void> => outlastScanner(() => fs.rm(path, { force: true }));

async function sizeOf(path: string): Promise<number | undefined> {
  try {
    const stats = await fs.stat(path);
    return stats.isFile() ? stats.size : undefined;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

async function withFile<T>(path: string, flags: string, use: (file: fs.FileHandle) => Promise<T>): Promise<T> {
  const file = await outlastScanner(() => fs.open(path, flags));
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

const writeDurably = (path: string, flags: string, data: string | Uint8Array): Promise<void> =>
  withFile(path, flags, async (file) => {
    await file.writeFile(data);
    await file.datasync();
  });

/** With its start, since a container gives the same process id to each run. */
const started = String(Math.round(performance.timeOrigin));

/** A holder touches its lock this often. One left untouched for six beats is of a dead worker, or of a process id that was reused. */
const BEAT_MS = 10_000;

async function isHeld(path: string, pid: number, start: string | undefined): Promise<boolean> {
  if (pid === process.pid && start !== started) return false;
  try {
    return Date.now() - (await fs.stat(path)).mtimeMs < 6 * BEAT_MS && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Each claimant makes a file of its own and then looks for others, so two can never both win. */
async function claim(folder: string, key: string): ReturnType<DownloadStorage['lock']> {
  const prefix = createHash('sha256').update(key).digest('hex').slice(0, 32);
  const own = `${prefix}_${process.pid}_${started}_${randomUUID()}.lock`;
  const remove = (name: string): Promise<void> => removeFile(join(folder, name));
  await fs.writeFile(join(folder, own), '');
  for (const name of await fs.readdir(folder)) {
    if (name === own || !name.startsWith(`${prefix}_`) || !name.endsWith('.lock')) continue;
    const [, pid, start] = name.split('_');
    if (await isHeld(join(folder, name), Number(pid), start)) return void (await remove(own));
    await remove(name);
  }
  const touch = (): unknown => fs.utimes(join(folder, own), new Date(), new Date()).catch(() => undefined);
  const beat = setInterval(touch, BEAT_MS).unref();
  return () => {
    clearInterval(beat);
    return remove(own);
  };
}

/** Two that claim at once may both lose, so each tries again after a random while. */
async function lock(folder: string, key: string, tries = 5): ReturnType<DownloadStorage['lock']> {
  const unlock = await claim(folder, key);
  return unlock || tries === 1 ? unlock : sleep(Math.random() * 40).then(() => lock(folder, key, tries - 1));
}

/** Downloads into a directory, which is created if need be. */
export function directoryStorage(directory: string | URL): DownloadStorage {
  if (!directory) throw new TypeError('directoryStorage needs the path of a directory');
  const top = typeof directory === 'string' ? resolve(directory) : fileURLToPath(directory);
  const folder = (work: boolean): string => (work ? join(top, WORK_FOLDER) : top);
  const path = (file: Place): string => join(folder(file.work), file.name);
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
    move: (from, to) => outlastScanner(() => fs.rename(path(from), path(to))),
    async hash(file) {
      const hash = createHash('sha256');
      for await (const block of createReadStream(path(file))) hash.update(block as Buffer);
      return hash.digest('hex');
    },
    onWindows: onWindows(),
    lock: (key) => lock(folder(true), key),
  });
}
