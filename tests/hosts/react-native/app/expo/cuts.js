// A response that is cut on Expo is an error wherever anything shows it, and never hangs.
import { client, GATE } from '../../../../support/client.js';
import { drain, equal, ok, reasonOf, rejects, sleep } from '../../../../support/harness.js';

const READERS = {
  'text()': (response) => response.text(),
  'a stream': (response) => drain(response.body),
};
const IS_CUT = /^Network request failed|short of its Content-Length/;

export default function cuts(test, context) {
  const { fetch, device, platform, sdk } = context;
  const { script } = client(context);
  const SIZED = { 'content-length': 100 };
  // There a cut that comes before anyone listens looks like the end, unless the length tells.
  const hidesEarlyCuts = platform === 'android' && sdk < 58;

  for (const [how, read] of Object.entries(READERS)) {
    for (const [kind, headers] of Object.entries({ sized: SIZED, chunked: {} })) {
      test(`a ${kind} response that is cut at once settles ${how}, each time`, async () => {
        for (let round = 0; round < 15; round++) {
          const endpoint = script({ headers, steps: [{ text: 'partial' }, { cut: true }] });
          const outcome = await fetch(endpoint.url)
            .then(read)
            .catch((error) => error);
          if (outcome instanceof Error)
            ok(outcome.name === 'TypeError' && IS_CUT.test(outcome.message), outcome.message);
          else ok(hidesEarlyCuts && kind === 'chunked', 'it was a success');
        }
      });

      for (const when of ['before', 'after']) {
        test(`a ${kind} response that is cut ${when} the app asks for ${how} fails`, async () => {
          const endpoint = script({ headers, steps: [{ text: 'partial' }, GATE, { cut: true }] });
          const response = await fetch(endpoint.url);
          const early = when === 'after' && reasonOf(read(response));
          await endpoint.open();
          await endpoint.saw('dropped');
          await sleep(30);
          const error = await (early || reasonOf(read(response)));
          ok(error.name === 'TypeError' && IS_CUT.test(error.message), error.message);
        });
      }
    }
  }

  test('an abort or a cancel on the last event is quiet', async () => {
    for (let round = 0; round < 30; round++) {
      const controller = new AbortController();
      const endpoint = script({ steps: [{ text: 'first' }, { wait: 5 }, { text: 'last' }] });
      const reader = (await fetch(endpoint.url, { signal: controller.signal })).body.getReader();
      for (let size = 0; size < 9;) size += (await reader.read()).value.length;
      if (round % 2) controller.abort();
      else await reader.cancel();
    }
    await sleep(30);
    equal(device.uncaught, []);
  });

  test('an abort ends a body that nobody has asked for, and one that is being read whole', async () => {
    for (const isRead of [false, true]) {
      const [endpoint, controller] = [script({ headers: SIZED, steps: [{ text: 'a' }, GATE] }), new AbortController()];
      const response = await fetch(endpoint.url, { signal: controller.signal });
      const early = isRead && response.text();
      controller.abort();
      await rejects(early || response.text(), 'AbortError');
      ok(await endpoint.saw('dropped'));
    }
  });
}
