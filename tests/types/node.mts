import { fetch } from 'rill-fetch';
import { createDownloader } from 'rill-fetch/download';
import { directoryStorage } from 'rill-fetch/download/node';

export const asTheHosts: typeof globalThis.fetch = fetch;
const downloads = await createDownloader({ storage: directoryStorage('.'), fetch: globalThis.fetch });
export const size: number = (await downloads.add('', { name: '' }).done).size;
// @ts-expect-error: a download needs a name
downloads.add('', {});
