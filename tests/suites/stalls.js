// `stallTimeout`. No test here measures a time: a stall is a gate that stays shut, and life is a reply that outlasts it.
import { client, EVENTS, GATE, STREAMING } from '../support/client.js';
import { drain, equal, ok, rejects, sleep, throws } from '../support/harness.js';

const STALLED = /^Network request failed.*stallTimeout/;
const WHOLE = { reactNative: { textStreaming: false } };
/** Far longer than the pauses of the replies that must survive. */
const LONG = 1000;

export default function stalls(test, context) {
  const { fetch, rill, transport, browser, reactNative, hostFetch } = context;
  const { script } = client(context);
  const silent = () => script({ headers: EVENTS, steps: [{ text: 'data: 1\n\n' }, GATE] });

  test('stallTimeout stops a request whose headers never come', async () => {
    const reply = script({ hold: true });
    await rejects(fetch(reply.url, { stallTimeout: 300 }), 'TypeError', STALLED);
    const { requests } = await reply.state();
    ok(requests === 0 || (await reply.saw('dropped')));
  });

  test('stallTimeout stops a reply that falls silent, streamed or whole, after giving what came', async () => {
    const [streamed, whole] = [silent(), silent()];
    const failing = rejects(fetch(whole.url, { ...WHOLE, stallTimeout: LONG }).then((response) => response.text()), 'TypeError', STALLED);
    const reader = (await fetch(streamed.url, { ...STREAMING, stallTimeout: LONG })).body.getReader();
    equal((await reader.read()).value.length, 9);
    await Promise.all([failing, rejects(reader.read(), 'TypeError', STALLED)]);
    equal([await streamed.saw('dropped'), await whole.saw('dropped')], [true, true]);
  });

  test('a reply that keeps coming outlasts its stallTimeout, streamed or whole', async () => {
    const steps = Array.from({ length: 25 }, () => [{ text: 'data: 1\n\n' }, { wait: 60 }]).flat();
    const size = async (init) => {
      const response = await fetch(script({ headers: EVENTS, steps }).url, { ...init, stallTimeout: LONG });
      return (await drain(response.body)).length;
    };
    equal(await Promise.all([size(STREAMING), size(WHOLE)]), [225, 225]);
  });

  test('time in which no code runs, as in an app that is suspended, is no stall', async () => {
    const reply = silent();
    const text = (await fetch(reply.url, { ...STREAMING, stallTimeout: LONG })).text();
    const end = Date.now() + 1.2 * LONG;
    while (Date.now() < end) continue;
    await sleep(0);
    await reply.open();
    equal(await text, 'data: 1\n\n');
  });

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
    test('time in which the body is not being read is no stall', async () => {
      const reply = script({ steps: [{ fill: 300_000 }, GATE, { fill: 10 }] });
      const response = await fetch(reply.url, { stallTimeout: LONG });
      await sleep(1.5 * LONG);
      await reply.open();
      equal((await response.bytes()).length, 300_010);
    });

    test('a stall is noticed once the body is read again', async () => {
      const response = await fetch(script({ steps: [{ fill: 300_000 }, GATE] }).url, { stallTimeout: LONG });
      await sleep(LONG / 2);
      await rejects(response.bytes(), 'TypeError', STALLED);
    });
  }

  if (transport === 'xhr' && browser) {
    test('an upload that is going out is no stall', async () => {
      // The body dwarfs the socket's buffers, and takes the server five seconds. The limit leaves room for Firefox,
      // which copies it all before the first byte goes out.
      const reply = script({ sip: 80, steps: [{ text: 'taken' }] });
      const init = { method: 'POST', body: new Uint8Array(64_000_000), stallTimeout: 3 * LONG };
      equal(await (await fetch(reply.url, init)).text(), 'taken');
    });
  }
}
