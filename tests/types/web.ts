import 'rill-fetch/auto';
import { createFetch, fetch, Headers, install, Request, Response } from 'rill-fetch';
import { createDownloader } from 'rill-fetch/download';
import { opfsStorage } from 'rill-fetch/download/opfs';
import { watchConnectivity } from 'rill-fetch/connectivity';
import { createResumableFetch } from 'rill-fetch/resume';

export const asTheHosts: typeof globalThis.fetch = createFetch({ transport: 'xhr', textStreaming: (request) => request.url === '' });
export const undo: () => void = install({ force: true });
export const response: Response = await fetch(new Request('/', { headers: new Headers() }), { onDownloadProgress: ({ loaded, total }) => loaded / (total ?? 1) });
await globalThis.fetch('/', { reactNative: { textStreaming: true }, progressCount: 3 });
await createDownloader({ storage: opfsStorage(), fetch, connectivity: watchConnectivity });

export const resumable: typeof globalThis.fetch = createResumableFetch({
  fetch: globalThis.fetch,
  isLast: ({ data }) => data === '[DONE]',
  reconnect: async ({ request, lastEvent }) => (lastEvent ? { url: request.url, replays: true } : undefined),
});

// @ts-expect-error: there is no such transport
createFetch({ transport: 'pigeon' });
// @ts-expect-error: the count is a number
await fetch('/', { progressCount: '3' });
