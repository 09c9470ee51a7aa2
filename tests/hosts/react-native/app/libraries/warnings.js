// What an app is told when a reply of a streaming type is held back.
import { client, EVENTS, STREAMING } from '../../../../support/client.js';
import { equal, ok } from '../../../../support/harness.js';
import { warningsOf } from '../on-device.js';
import { checkArrivesWhole } from './replies.js';
import { UNSIGNED } from './unsigned.js';

export default function warnings(test, context) {
  const { fetch, development } = context;
  const { script } = client(context);
  const read = async (url, init) => (await fetch(url, init)).text();
  const outcome = development ? 'one warning, which names the option' : 'no warning in a release';

  for (const [name, each] of Object.entries(UNSIGNED)) {
    test(`${name}, called twice, causes ${outcome}`, async () => {
      const reply = script({ headers: each.headers, steps: each.halves.map((text) => ({ text })) });
      const said = await warningsOf(async () => {
        await checkArrivesWhole(context, each, reply);
        await checkArrivesWhole(context, each, reply);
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

  test('no warning comes for a reply that streams, or for one of an ordinary type', async () => {
    const replyOf = (headers) => script({ headers, steps: [{ text: '1' }] }).base;
    const said = await warningsOf(async () => {
      await read(replyOf(EVENTS), STREAMING);
      await read(replyOf(EVENTS), { headers: { Accept: 'text/event-stream' } });
      await read(replyOf({ 'content-type': 'application/json' }));
    });
    equal(said, []);
  });
}
