// Running programs and installing system packages.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rill-fetch');
export const isRoot = process.getuid?.() === 0;

// Standard output stays free for `npm pack --json`, which runs the build.
export const say = (message) => console.error(`> ${message}`);

/** Runs a program with its output shown, and throws if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed`, { cause: error });
}

/** As `run`, without blocking. Resolves to what the program printed on its standard output. */
export async function launch(command, args, options = {}) {
  const child = spawn(command, args, { cwd: root, stdio: ['ignore', 'pipe', 2], ...options });
  const [printed, [status]] = await Promise.all([child.stdout?.toArray() ?? [], once(child, 'close')]);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed`);
  return Buffer.concat(printed).toString();
}

/** A program's output, or undefined if it is missing or fails. */
export function output(command, args, options = {}) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, encoding: 'utf8', ...options });
  return status === 0 ? stdout.trim() : undefined;
}

export function which(...names) {
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** As `run`, but what the program prints is shown only if it fails. */
export function runQuietly(command, args, options = {}) {
  const captured = { cwd: root, encoding: 'utf8', maxBuffer: Infinity, stdio: ['ignore', 'pipe', 'pipe'] };
  const { status, error, stdout, stderr } = spawnSync(command, args, { ...captured, ...options });
  if (status === 0) return;
  throw new Error(`${command} ${args.join(' ')} failed:\n${stdout ?? ''}${stderr ?? ''}`, { cause: error });
}

let mayInstall = false;
let hasPackageLists = false;

/**
 * Lets this process add system packages and Rust components. `npm start`, `npm test` and the like call it. The plain
 * build never does, because npm also runs that on a user's machine, to install the package from a git URL.
 */
export function allowSystemInstalls() {
  mayInstall = true;
}

export const systemInstallsAllowed = () => mayInstall;

function apt(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
  const [program, ...rest] = isRoot ? command : ['sudo', ...command];
  runQuietly(program, rest);
}

/** Installs Debian packages, if that is allowed and needs no password. Returns whether it worked. */
export function aptInstall(packages) {
  if (!mayInstall || !which('apt-get')) return false;
  if (!isRoot && output('sudo', ['-n', 'true']) === undefined) return false;
  say(`Installing ${packages.join(', ')} with apt-get (once)`);
  try {
    if (!hasPackageLists) apt('update');
    hasPackageLists = true;
    apt('install', '-y', '--no-install-recommends', ...packages);
    return true;
  } catch (error) {
    console.error(error.message);
    return false;
  }
}
