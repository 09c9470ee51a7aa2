/**
 * The lock of the Node storage, which works between processes. A process that wants it first creates a claim file of
 * its own and then looks for other claims, so two can never both get it.
 */

import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, removeFile } from './node-files';
import type { DownloadStorage } from './types';

type Lock = DownloadStorage['lock'];

/** Identifies this process together with its id, since a container gives every run the same id. */
const started = String(Math.round(performance.timeOrigin));

/**
 * The holder updates its claim's time this often. A claim that has missed six updates belongs to a worker thread that
 * has died, or to a dead process whose id was reused.
 */
const HEARTBEAT_MS = 10_000;
const TRIES = 5;

/** A claim is named `<key>_<process id>_<its start>_<anything>.lock`. */
const isClaim = (name: string): boolean => /^[\da-f]{32}_.*\.lock$/.test(name);

async function isHeld(folder: string, name: string): Promise<boolean> {
  const [, pid, start] = name.split('_');
  if (Number(pid) === process.pid && start !== started) return false;
  try {
    const { mtimeMs } = await fs.stat(join(folder, name));
    return Date.now() - mtimeMs < 6 * HEARTBEAT_MS && process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Also removes the stale claims that it finds. */
async function isAnyHeld(folder: string, claims: string[]): Promise<boolean> {
  for (const name of claims) {
    if (await isHeld(folder, name)) return true;
    await removeFile(join(folder, name));
  }
  return false;
}

/** Each key has its own folder of claims, so that checking them does not list the files of every download. */
async function claim(folder: string, prefix: string): ReturnType<Lock> {
  const own = `${prefix}_${process.pid}_${started}_${randomUUID()}.lock`;
  const path = join(folder, own);
  async function withdraw(): Promise<void> {
    await removeFile(path);
    // This fails while another claim is in it.
    await fs.rmdir(folder).catch(() => undefined);
  }
  try {
    await fs.mkdir(folder, { recursive: true });
    await fs.writeFile(path, '');
  } catch (error) {
    // The previous holder has just removed the folder.
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  const others = (await fs.readdir(folder)).filter((name) => name !== own && isClaim(name));
  if (await isAnyHeld(folder, others)) return void (await withdraw());
  const touch = (): unknown => fs.utimes(path, new Date(), new Date()).catch(() => undefined);
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    return withdraw();
  };
}

export function locksIn(work: string): Lock {
  // Releases before 0.3.0 put their claims directly in the work folder, which is searched once for those.
  let oldClaims: Promise<string[]> | undefined;
  const listOldClaims = async (): Promise<string[]> => (await fs.readdir(work).catch(() => [])).filter(isClaim);

  return async (key) => {
    const prefix = createHash('sha256').update(key).digest('hex').slice(0, 32);
    const older = (await (oldClaims ??= listOldClaims())).filter((name) => name.startsWith(prefix));
    for (let tries = 1; ; tries++) {
      const unlock = (await isAnyHeld(work, older)) ? undefined : await claim(join(work, `${prefix}.lock`), prefix);
      if (unlock || tries === TRIES) return unlock;
      // Two processes that claim at the same moment both withdraw, so each tries again after a random wait.
      await sleep(Math.random() * 40);
    }
  };
}
