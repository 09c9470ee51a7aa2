import { core } from './core';
import { QueueState } from './queue';
import type { TaskState } from './task';
import type { Downloader, DownloaderOptions } from './types';

export type * from './types';

/** Opens a storage. Its unfinished downloads come back paused. */
export async function createDownloader(options: DownloaderOptions): Promise<Downloader> {
  const queue = new QueueState(options ?? {});
  await core().restore(queue);
  return {
    add: (url, download) => (core().add(queue, url, download) as TaskState).face,
    list: async () => Array.from(queue.tasks.values(), (task) => task.face),
  };
}
