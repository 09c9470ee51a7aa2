// What the download tests share.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileRoute } from './file-route.mjs';
import { importPacked } from './packed.mjs';
import { pattern, startServer } from './server.mjs';

export const { createDownloader } = await importPacked('rill-fetch/download');
export const { directoryStorage } = await importPacked('rill-fetch/download/node');

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

const scratch = mkdtempSync(join(tmpdir(), 'rill-downloads-'));
const routes = {};
export const server = await startServer(routes);
after(() => {
  server.close();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

export const newFolder = () => mkdtempSync(join(scratch, 'storage-'));

/** Serves a file of 1000 bytes, unless told otherwise. See file-route.mjs. */
export function serveFile(settings, path = `/file-${Object.keys(routes).length}`) {
  const file = {
    bytes: pattern(1000),
    ...settings,
    url: server.origin + path,
    ranges: () => file.requests.map(({ range }) => range),
  };
  routes[path] = fileRoute(file);
  return file;
}

export async function setUp(settings, options) {
  const folder = newFolder();
  const storage = directoryStorage(folder);
  const [file, downloads] = [serveFile(settings), await createDownloader({ storage, retryDelay: 1, ...options })];
  const add = (more) => downloads.add(file.url, { name: 'a.bin', segmentSize: 400, ...more });
  return { folder, storage, file, downloads, add };
}

export const reaching = (task, condition) =>
  new Promise((resolve) => task.subscribe((snapshot) => condition(snapshot) && resolve()));

/** A `before` hook that leaves requests from `start` on unanswered, until `file.before` is cleared. */
export const stallingAt = (start) => (_, __, range) => range.start >= start;

export async function until(condition) {
  while (!(await condition())) await sleep(5);
}

/** For a `before` hook: sends `bytes`, and then drops the connection. */
export function cutAfter(response, bytes) {
  response.write(bytes, () => setTimeout(() => response.destroy(), 30));
  return true;
}
