// `stallTimeout`. A stall is a gate that stays shut. Wherever a request must survive, the test holds the ticks.
import { behindGates, client, EVENTS, GATE, STREAMING } from '../support/client.js';
import { drain, equal, ok, rejects, sleep, throws } from '../support/harness.js';
import { ROUNDS, withTicks } from '../support/ticks.js';

const STALLED = /^Network request failed.*stallTimeout/;
const WHOLE = { reactNative: { textStreaming: false } };
const EVENT = { text: 'data: 1\n\n' };

export default function stalls(test, context) {
  const { fetch, rill, transport, browser, reactNative, hostFetch } = context;
  const { script } = client(context);
  const silent = () => script({ headers: EVENTS, steps: [EVENT, GATE] });

  test('stallTimeout stops a request whose headers never come', async () => {
    const endpoint = script({ hold: true });
    await rejects(fetch(endpoint.url, { stallTimeout: 300 }), 'TypeError', STALLED);
    const { requests } = await endpoint.state();
    ok(requests === 0 || (await endpoint.saw('dropped')));
  });

  test(
    'stallTimeout stops a response that falls silent, streamed or whole, after giving what came',
    withTicks(async (ticks) => {
      const { stallTimeout } = ticks;
      const [streamed, whole] = [silent(), silent()];
      const text = fetch(whole.url, { ...WHOLE, stallTimeout }).then((response) => response.text());
      const reader = (await fetch(streamed.url, { ...STREAMING, stallTimeout })).body.getReader();
      equal((await reader.read()).value.length, 9);
      await whole.saw('requests');
      ticks.release();
      await Promise.all([text, reader.read()].map((outcome) => rejects(outcome, 'TypeError', STALLED)));
      equal([await streamed.saw('dropped'), await whole.saw('dropped')], [true, true]);
    }),
  );

  for (const [kind, init] of Object.entries({ streamed: STREAMING, whole: WHOLE })) {
    test(
      `a ${kind} response that keeps coming outlasts its stallTimeout`,
      withTicks(async ({ stallTimeout, trickle }) => {
        // The ticks must wait for the native module that carries the response.
        const endpoint = client(context, init).script({ headers: EVENTS, steps: behindGates(ROUNDS, EVENT) });
        const body = fetch(endpoint.url, { ...init, stallTimeout }).then((response) => drain(response.body));
        equal((await trickle(endpoint, body)).length, 9 * ROUNDS);
      }),
    );
  }

  test(
    'time in which no code runs, as in an app that is suspended, is no stall',
    withTicks(async (ticks) => {
      const { stallTimeout } = ticks;
      const endpoint = silent();
      const reader = (await fetch(endpoint.url, { ...STREAMING, stallTimeout })).body.getReader();
      equal(String.fromCharCode(...(await reader.read()).value), 'data: 1\n\n');
      async function suspend() {
        await sleep(0);
        // This tick takes note of the event, so the next one finds silence.
        ok(ticks.pass());
        const end = Date.now() + 1.2 * stallTimeout;
        while (Date.now() < end) continue;
        ok(ticks.pass());
        await endpoint.open();
      }
      const [{ done }] = await Promise.all([reader.read(), suspend()]);
      ok(done);
    }),
  );

  test("createFetch's stallTimeout holds for each request that has none of its own", async () => {
    const impatient = rill.createFetch({ ...(!reactNative && { transport }), hostFetch, stallTimeout: 50 });
    await rejects(impatient(script({ hold: true }).url), 'TypeError', STALLED);
    const late = script({ steps: [{ wait: 200 }, { text: 'late' }] });
    equal(await (await impatient(new rill.Request(late.url, { stallTimeout: Infinity }))).text(), 'late');
  });

  test('a stallTimeout that is no number of milliseconds is refused', async () => {
    for (const stallTimeout of [0, -1, NaN, '100']) {
      throws(() => rill.createFetch({ stallTimeout }), 'TypeError', /stallTimeout must be a number/);
      await rejects(fetch(silent().url, { stallTimeout }), 'TypeError', /stallTimeout must be a number/);
    }
  });

  if (transport === 'host') {
    test(
      'time in which the body is not being read is no stall',
      withTicks(async ({ stallTimeout, passAfterEach }) => {
        const endpoint = script({ steps: [{ fill: 300_000 }, GATE, { fill: 10 }] });
        const response = await fetch(endpoint.url, { stallTimeout });
        await passAfterEach(endpoint.state);
        await endpoint.open();
        equal((await response.bytes()).length, 300_010);
      }),
    );

    test(
      'a stall is noticed once the body is read again',
      withTicks(async (ticks) => {
        const endpoint = script({ steps: [{ fill: 300_000 }, GATE] });
        const response = await fetch(endpoint.url, { stallTimeout: ticks.stallTimeout });
        await ticks.passAfterEach(endpoint.state);
        ticks.release();
        await rejects(response.bytes(), 'TypeError', STALLED);
      }),
    );
  }

  if (transport === 'xhr' && browser) {
    test(
      'an upload that is going out is no stall',
      withTicks(async ({ stallTimeout, trickle }) => {
        // What is left of the body after the last sip still dwarfs the socket's buffers.
        const endpoint = script({ sips: ROUNDS, steps: [{ text: 'taken' }] });
        const init = { method: 'POST', body: new Uint8Array(64_000_000), stallTimeout };
        equal(
          await trickle(
            endpoint,
            fetch(endpoint.url, init).then((response) => response.text()),
          ),
          'taken',
        );
      }),
    );
  }
}
