/** A lock between processes. Each claimant makes a file of its own and then looks for others, so two never both win. */

import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, removeFile } from './node-files';
import type { DownloadStorage } from './types';

type Lock = DownloadStorage['lock'];

/** With its start, since a container gives the same process id to each run. */
const started = String(Math.round(performance.timeOrigin));

/**
 * A holder touches its claim this often. One left untouched for six beats is of a dead worker, or of a
 * process id that was reused.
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

/** Removes the dead ones on its way. */
async function isAnyHeld(folder: string, claims: string[]): Promise<boolean> {
  for (const name of claims) {
    if (await isHeld(folder, name)) return true;
    await removeFile(join(folder, name));
  }
  return false;
}

/** The claims on one key have a folder to themselves, so that finding them does not list every other download. */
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
    // The last holder has just taken the folder away.
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  const others = (await fs.readdir(folder)).filter((name) => name !== own && isClaim(name));
  if (await isAnyHeld(folder, others)) return void (await withdraw());
  const touch = (): unknown => fs.utimes(path, new Date(), new Date()).catch(() => undefined);
  const beat = setInterval(touch, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(beat);
    return withdraw();
  };
}

export function locksIn(work: string): Lock {
  // Releases before 0.3.0 put their claims in the work folder itself, which is listed for them once.
  let loose: Promise<string[]> | undefined;
  const listLoose = async (): Promise<string[]> => (await fs.readdir(work).catch(() => [])).filter(isClaim);

  return async (key) => {
    const prefix = createHash('sha256').update(key).digest('hex').slice(0, 32);
    const older = (await (loose ??= listLoose())).filter((name) => name.startsWith(prefix));
    for (let tries = 1; ; tries++) {
      const unlock = (await isAnyHeld(work, older)) ? undefined : await claim(join(work, `${prefix}.lock`), prefix);
      if (unlock || tries === TRIES) return unlock;
      // Two that claim at once may both lose.
      await sleep(Math.random() * 40);
    }
  };
}
