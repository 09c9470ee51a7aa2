// A download that can be paused, and that is still there after the app restarts.
import { useEffect, useState } from 'react';
import { createDownloader, type DownloadSnapshot, type DownloadTask } from 'rill-fetch/download';
import { messageOf } from '../format';
import { platform } from '../platform';
import { authorization, callServer, server } from '../server';

export const DOWNLOAD_NAME = 'sample.bin';
const DOWNLOAD_URL = `${server.url}/api/download`;

export type Download = Pick<DownloadSnapshot, 'loaded' | 'total'> & {
  state: DownloadSnapshot['state'] | 'opening' | 'none';
  error?: string;
};

const NONE: Download = { state: 'none', loaded: 0, total: undefined };

async function openDownloads() {
  const storage = platform.storage('downloads');
  return { storage, downloader: await createDownloader({ storage, connectivity: platform.connectivity }) };
}

/** An app should have one downloader for each folder. */
let opening: ReturnType<typeof openDownloads> | undefined;
const downloads = () => (opening ??= openDownloads());

export function useDownload() {
  const [task, setTask] = useState<DownloadTask>();
  const [download, setDownload] = useState<Download>({ ...NONE, state: 'opening' });
  const showError = (error: unknown) => setDownload({ ...NONE, error: messageOf(error) });

  /** An unfinished download comes back paused. A finished one is a file in the storage. */
  async function restore() {
    const { storage, downloader } = await downloads();
    const [unfinished] = await downloader.list();
    if (unfinished) return setTask(unfinished);
    const file = (await storage.list()).find(({ name }) => name === DOWNLOAD_NAME);
    setDownload(file ? { state: 'done', loaded: file.size, total: file.size } : NONE);
  }

  async function start() {
    setDownload({ ...NONE, state: 'opening' });
    const { size, sha256 } = await (await callServer('/api/download/info')).json();
    const { downloader } = await downloads();
    const options = { name: DOWNLOAD_NAME, headers: authorization, size, sha256, segmentSize: 1_000_000 };
    setTask(downloader.add(DOWNLOAD_URL, options));
  }

  async function remove() {
    await task?.cancel();
    await (await downloads()).storage.delete(DOWNLOAD_NAME);
    setTask(undefined);
    setDownload(NONE);
  }

  useEffect(() => void restore().catch(showError), []);
  useEffect(
    () =>
      task?.subscribe(({ state, loaded, total, error }) =>
        setDownload(state === 'cancelled' ? NONE : { state, loaded, total, error: error?.message }),
      ),
    [task],
  );

  return {
    download,
    start: () => void start().catch(showError),
    pause: () => task?.pause(),
    // The stored record has no credentials, and the server may have a new address since the app last ran.
    resume: () => task?.resume({ url: DOWNLOAD_URL, headers: authorization }),
    remove: () => void remove().catch(showError),
  };
}
