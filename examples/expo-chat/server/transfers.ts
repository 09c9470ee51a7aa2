// Serves the Transfers screen: a file to download, and a route that takes an upload and discards it.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileResponse, sampleFile, type SampleFile, type Throttle } from './files.ts';
import type { Routes } from './routing.ts';

const BYTES_PER_MS = 1500;

/** A LAN is so fast that there would be no time to press Pause. */
const slowly: Throttle = (size) => sleep(size / BYTES_PER_MS);

let generated: SampleFile | undefined;
const file = () => (generated ??= sampleFile(32_000_000));

export function transferRoutes(throttle = slowly): Routes {
  return {
    'GET /api/download/info': () => Response.json({ size: file().bytes.length, sha256: file().sha256 }),
    'GET /api/download': ({ request }) => fileResponse(request, file(), throttle),
    async 'POST /api/upload'({ request }) {
      let size = 0;
      for await (const chunk of request.body ?? []) {
        size += chunk.length;
        await throttle(chunk.length);
      }
      return Response.json({ size });
    },
  };
}
