// What else apps do, through React Native's built-in fetch and through this one, on each platform's real code.
import { client } from '../../../support/client.js';
import { equal, ok } from '../../../support/harness.js';
import { clearCookies } from './on-device.js';
import departures, { HANGS } from './differential-departures.js';
import receiving from './differential-receiving.js';
import sending from './differential-sending.js';

export default function differential(test, context) {
  /** `use` gets a fetch, its classes, and the server's client on that fetch. A rejection is an outcome too. */
  async function outcomeOf(use, { fetch, Request, Headers }) {
    await clearCookies();
    const tools = { fetch, Request, Headers, origin: context.origin, otherOrigin: context.otherOrigin };
    try {
      return await use({ ...tools, ...client(tools) });
    } catch (error) {
      return `rejects with ${error.name}`;
    }
  }

  const ios = context.platform === 'ios';
  const builtIn = (use) => outcomeOf(use, context.host);
  const ours = (use) => outcomeOf(use, globalThis);

  /** Both succeed, and the app sees the same. */
  function same(name, use) {
    test(`as the built-in fetch: ${name}`, async () => {
      const expected = await builtIn(use);
      ok(!String(expected).startsWith('rejects'), `the built-in fetch ${expected}`);
      equal(await ours(use), expected);
    });
  }

  /**
   * Both outcomes are spelled out: where they are failures, and where they differ on purpose. `ios` has those that are
   * others there. The built-in fetch is not tried where it would never settle.
   */
  function compare(name, { ios: onIos, ...usual }, use) {
    const expected = { ...usual, ...(ios && onIos) };
    test(`beside the built-in fetch: ${name}`, async () => {
      equal({ builtIn: expected.builtIn === HANGS ? HANGS : await builtIn(use), ours: await ours(use) }, expected);
    });
  }

  const bothFail = (name, use, kind = 'TypeError') =>
    compare(`${name} fails`, { builtIn: `rejects with ${kind}`, ours: `rejects with ${kind}` }, use);

  for (const cases of [sending, receiving, departures]) cases({ same, compare, bothFail, ios });
}
