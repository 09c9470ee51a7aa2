// What an app is told when a response of a streaming type is held back.
import { client, EVENTS, STREAMING } from '../../../../support/client.js';
import { equal, ok } from '../../../../support/harness.js';
import { warningsOf } from '../on-device.js';
import { checkArrivesWhole } from './responses.js';
import { WITHOUT_HINTS } from './without-hints.js';

export default function warnings(test, context) {
  const { fetch, development } = context;
  const { script } = client(context);
  const read = async (url, init) => (await fetch(url, init)).text();
  const outcome = development ? 'one warning, which names the option' : 'no warning in a release';

  for (const [name, each] of Object.entries(WITHOUT_HINTS)) {
    test(`${name}, called twice, causes ${outcome}`, async () => {
      const endpoint = script({ headers: each.headers, steps: each.halves.map((text) => ({ text })) });
      const said = await warningsOf(async () => {
        await checkArrivesWhole(context, each, endpoint);
        await checkArrivesWhole(context, each, endpoint);
      });
      equal(said.length, development ? 1 : 0);
      ok(
        said.every((message) => /textStreaming/.test(message) && message.includes(each.path)),
        said[0],
      );
    });
  }

  if (!development) return;

  test('a warning comes once for each path, whatever the query', async () => {
    const { base } = script({ headers: EVENTS, steps: [{ text: 'data: 1\n\n' }] });
    const said = await warningsOf(async () => {
      for (const rest of ['/a?page=1', '/a?page=2', '/b']) await read(base + rest);
    });
    equal(said.length, 2);
  });

  test('no warning comes for a response that streams, or for one of an ordinary type', async () => {
    const urlOf = (headers) => script({ headers, steps: [{ text: '1' }] }).base;
    const said = await warningsOf(async () => {
      await read(urlOf(EVENTS), STREAMING);
      await read(urlOf(EVENTS), { headers: { Accept: 'text/event-stream' } });
      await read(urlOf({ 'content-type': 'application/json' }));
    });
    equal(said, []);
  });
}
