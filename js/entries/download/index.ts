/** `rill-fetch/download`: resumable downloads. The logic is in `crates/download`. */

import { core } from '../../download/core';
import { Queue } from '../../download/queue';
import type { Downloader, DownloaderOptions } from '../../download/types';
import type { View } from '../../download/view';

export type * from '../../download/types';

/**
 * Opens a storage for downloads. Any that an earlier run left unfinished are in `list()`, paused.
 *
 * @example
 * const downloads = await createDownloader({ storage: expoStorage(FileSystem) });
 * for (const unfinished of await downloads.list()) unfinished.resume();
 * await downloads.add('https://example.com/talk.mp4', { name: 'talk.mp4' }).done;
 */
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
