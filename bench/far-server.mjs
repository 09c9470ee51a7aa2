// A file server at the far end of a line: each response starts late, and all responses share the line's rate.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileRoute } from '../tests/support/file-route.mjs';
import { startServer } from '../tests/support/server.mjs';

const PACKET = 64 * 1024;
/** A timer that fires this late is made up for. Longer than that, the line was idle. */
const SLACK_MS = 5;

/** Serves `bytes` at `/file`. */
export function startFarServer(bytes, { roundTripMs, bytesPerSecond }) {
  let freeAt = 0;
  async function takeTurn(size) {
    freeAt = Math.max(freeAt, performance.now() - SLACK_MS) + (size / bytesPerSecond) * 1000;
    const wait = freeAt - performance.now();
    if (wait > 0) await sleep(wait);
  }

  function throttle(response) {
    const end = response.end.bind(response);
    response.end = async (body) => {
      for (let start = 0; start < body.length && !response.destroyed; start += PACKET) {
        const packet = body.subarray(start, start + PACKET);
        await takeTurn(packet.length);
        await new Promise((resolve) => response.write(packet, resolve));
      }
      end();
    };
  }

  async function before(_, response) {
    await sleep(roundTripMs);
    throttle(response);
  }
  return startServer({ '/file': fileRoute({ bytes, before }) });
}
