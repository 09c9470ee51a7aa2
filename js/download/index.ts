import { core } from './core';
import { Queue } from './queue';
import type { Downloader, DownloaderOptions } from './types';
import type { View } from './view';

export type * from './types';

/** Opens a storage. Its unfinished downloads come back paused. */
export async function createDownloader(options: DownloaderOptions): Promise<Downloader> {
  const queue = new Queue(options ?? {});
  await core().restore(queue);
  return {
    add: (url, download) => (core().add(queue, url, download) as View).face,
    list: async () => (core().list(queue) as View[]).map((view) => view.face),
  };
}
