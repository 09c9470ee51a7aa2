// Checks that streams and downloads continue over several requests.
import { createDownloader } from 'rill-fetch/download';
import { createResumableFetch, type ResumeOptions } from 'rill-fetch/resume';
import { plural } from '../format';
import type { Check, Context } from './context';
import { expectEqual } from './expect';
import { expectNumberedEvents, readLines } from './lines';
import { EVENT_STREAM } from './remote';

/** A resumable fetch on the transport under test, which counts its reconnects. */
export function resumable(context: Context, options?: ResumeOptions) {
  let count = 0;
  const fetch = createResumableFetch({
    fetch: context.fetch,
    isLast: ({ data }) => data === '[DONE]',
    onState: (state) => void (state === 'reconnecting' && count++),
    ...options,
  });
  return { fetch, reconnects: () => plural(count, 'reconnect') };
}

const QUICK_RETRIES = { retries: 5, retryDelay: 50 };

export const resumingChecks: Check[] = [
  {
    id: 'resume-events',
    title: 'An event stream resumes after cuts',
    async run(context) {
      const { fetch, reconnects } = resumable(context, QUICK_RETRIES);
      const init = { headers: { Accept: EVENT_STREAM }, signal: context.signal };
      await expectNumberedEvents(await fetch(context.url('events?count=40&cutEvery=10'), init), 40);
      return reconnects();
    },
  },
  {
    id: 'resume-post',
    title: 'An idempotent POST survives cuts and a 503',
    async run(context) {
      const { fetch, reconnects } = resumable(context, { ...QUICK_RETRIES, idempotent: true });
      const init = { method: 'POST', body: 'hello', headers: { Accept: EVENT_STREAM }, signal: context.signal };
      const response = await fetch(context.url('unreliable'), init);
      expectEqual('The answer', await readLines(response).rest(), ['data: hello', 'data: [DONE]']);
      return reconnects();
    },
  },
  {
    id: 'download',
    title: 'A download in ranges matches its SHA-256',
    async run({ fetch, url, control, device }) {
      const name = 'check.bin';
      const { size, sha256 } = await control<{ size: number; sha256: string }>('file/info');
      const storage = device.storage('checks');
      const downloader = await createDownloader({ storage, fetch, retries: 0 });
      for (const leftover of await downloader.list()) await leftover.cancel();
      await downloader.add(url('file'), { name, size, sha256, segmentSize: 100_000 }).done;
      const stored = (await storage.list()).find((file) => file.name === name);
      await storage.delete(name);
      expectEqual('The size on disk', stored?.size, size);
    },
  },
];
