// OkHttp runs five requests to a host name at once, and holds the others back with no error.
import { client, EVENTS, GATE, STREAMING } from '../../../support/client.js';
import { equal, ok, rejects, sleep } from '../../../support/harness.js';
import { warningsOf } from './on-device.js';

/** Longer than a request waits before it is warned of. */
const A_WHILE = 3000;

/** `context.warns` says whether this build must warn. Since it does so once, the order of the tests matters. */
export default function connections(test, context) {
  const { fetch, origin, otherOrigin, platform } = context;
  const { script } = client(context);

  /** Opens streams that stay open, and gives the function that closes them. */
  async function openStreams(count) {
    const urls = Array.from({ length: count }, () => script({ headers: EVENTS, steps: [{ text: 'a' }, GATE] }).url);
    const responses = await Promise.all(urls.map((url) => fetch(url, STREAMING)));
    return () => Promise.all(responses.map((response) => response.body.cancel()));
  }

  /** Makes a request that gets no response, and gives it up after a while. */
  async function waitInVain(url) {
    const controller = new AbortController();
    const outcome = rejects(fetch(url, { signal: controller.signal }), 'AbortError');
    await sleep(A_WHILE);
    controller.abort();
    await outcome;
  }

  if (platform !== 'android') {
    test('there is no warning of a limit that only Android has', async () => {
      const close = await openStreams(5);
      equal(await warningsOf(() => waitInVain(script({ hold: true }).url)), []);
      await close();
    });
    return;
  }

  if (!context.warns) {
    test('a release build does not warn of a sixth request, which waits until a stream ends', async () => {
      const close = await openStreams(5);
      const sixth = fetch(`${origin}/echo`);
      let outcome;
      equal(await warningsOf(async () => (outcome = await Promise.race([sixth, sleep(A_WHILE)]))), []);
      equal(outcome, undefined);
      await close();
      equal((await (await sixth).json()).url, '/echo');
    });
    return;
  }

  test('there is no warning of a slow response beside four streams, or of a short wait', async () => {
    const warnings = await warningsOf(async () => {
      const close = await openStreams(4);
      await waitInVain(script({ hold: true }).url);
      await close();
      await Promise.all(Array.from({ length: 12 }, async () => (await fetch(`${origin}/echo`)).text()));
    });
    equal(warnings, []);
  });

  test('a development build warns once of requests that wait behind five streams, on any port', async () => {
    const warnings = await warningsOf(async (soFar) => {
      const close = await openStreams(5);
      const sixth = fetch(`${otherOrigin}/echo`);
      for (let waited = 0; soFar.length === 0 && waited < 4 * A_WHILE; waited += 100) await sleep(100);
      equal(soFar.length, 1, 'warnings:');
      await waitInVain(`${origin}/echo`);
      await close();
      equal((await (await sixth).json()).url, '/echo');
    });
    equal(warnings.length, 1, 'warnings:');
    ok(/maxRequestsPerHost/.test(warnings[0]), warnings[0]);
  });
}
