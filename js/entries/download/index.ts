import { core } from '../../download/core';
import { Queue } from '../../download/queue';
import type { Downloader, DownloaderOptions } from '../../download/types';
import type { View } from '../../download/view';

export type * from '../../download/types';

/** Opens a storage. Its unfinished downloads come back paused. */
export async function createDownloader(options: DownloaderOptions): Promise<Downloader> {
  const queue = new Queue(options ?? {});
  await core().restore(queue);
  return {
    add(url, download) {
      const { name, headers, size, sha256, segmentSize } = download ?? {};
      return (core().add(queue, url, { name, headers, size, sha256, segmentSize }) as View).publicTask;
    },
    list: async () => (core().list(queue) as View[]).map((view) => view.publicTask),
  };
}
