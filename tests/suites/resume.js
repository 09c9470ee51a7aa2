// rill-fetch/resume on each host, through the proxy of support/proxy.mjs.
import { behindGates, client, EVENTS, GATE } from '../support/client.js';
import { drain, equal, ok, pattern, random, rejects, reasonOf } from '../support/harness.js';
import { ROUNDS, withTicks } from '../support/ticks.js';

const ENDINGS = { lf: '\n', crlf: '\r\n', cr: '\r' };
const WORDS = ['rill', 'é', 'ручей', '小川', '🌊', 'data:', ' '];
const wordsOf = ({ pick, times }) => times(12, () => pick(WORDS)).join(' ');

export function feedEvents(ending) {
  const seeded = random(7);
  const eventOf = (id) => [`id: ${id}`, `data: ${wordsOf(seeded)}`, `data: ${id === 59 ? 'end' : id}`, '', ''];
  return Array.from({ length: 60 }, (_, id) => eventOf(id).join(ENDINGS[ending]));
}

/** As an LLM's: with no ids, and with the same words now and then. */
export function answerEvents() {
  const seeded = random(8);
  const events = Array.from({ length: 60 }, (_, at) => `data: ${JSON.stringify({ at, text: wordsOf(seeded) })}\n\n`);
  return [...events, 'data: [DONE]\n\n'];
}

export const FILE_SIZE = 100_000;
export const LINES = answerEvents()
  .map((event) => event.slice(6, -1))
  .join('');

const CUTS = ['close', 'reset'];
const isDone = ({ data }) => data === '[DONE]';
const asFeed = { headers: { accept: 'text/event-stream' } };
const POST = { method: 'POST', body: '{"stream":true}', headers: { 'content-type': 'application/json' } };

/** `fetch` is the option of that name, and `seed` varies the cuts from host to host. */
export default function resume(test, context) {
  throughProxy(test, context);
  withScripts(test, context);
}

const creator =
  ({ createResumableFetch, fetch }) =>
  (options) =>
    createResumableFetch({ fetch, retries: 20, retryDelay: 1, ...options });

/** A busy machine may be slower to give the first headers than the short limits here allow. */
const answered = (send) =>
  send().catch((error) => (/stallTimeout/.test(error.message) ? answered(send) : Promise.reject(error)));

function throughProxy(test, context) {
  const { fetch, origin, seed, crossOrigin } = context;
  const create = creator(context);
  let runs = 0;

  /** Sends one request through the proxy. `log()` tells what the proxy saw. */
  const through = ({ count = 4, most = 900, faults = CUTS }, options, path, init) =>
    answered(async () => {
      const plan = [`${Date.now()}-${Math.random()}`, seed * 100 + ++runs, count, most, ...faults].join('~');
      const ask = async (route) => (await fetch(`${origin}/${route}/${plan}`)).json();
      const response = await create(options)(`${origin}/proxy/${plan}${path}`, init);
      await ask('proxy-arm');
      return { response, log: () => ask('proxy-log') };
    });

  const feed = { isLast: ({ data }) => data.endsWith('end') };

  for (const ending of Object.keys(ENDINGS)) {
    test(`events with ids and ${ending} line endings come once each, across cuts`, async () => {
      const { response, log } = await through({}, feed, `/feed?ending=${ending}`, asFeed);
      equal(await response.text(), feedEvents(ending).join(''));
      equal((await log()).met, 4);
    });
  }

  test('a silent connection is given up, and the stream resumes', async () => {
    const options = { ...feed, stallTimeout: 400 };
    const { response, log } = await through({ count: 2, faults: ['stall'] }, options, '/feed?ending=lf', asFeed);
    equal(await response.text(), feedEvents('lf').join(''));
    ok((await log()).requests.length >= 3);
  });

  test("a POST's answer is replayed by another request, and only its rest is delivered", async () => {
    const reconnect = () => ({ url: 'answer?from=0', replays: true });
    const { response, log } = await through({ most: 3000 }, { reconnect, isLast: isDone }, '/answer', POST);
    equal(await response.text(), answerEvents().join(''));
    equal(
      (await log()).requests.map(({ method }) => method),
      ['POST', 'GET', 'GET', 'GET', 'GET'],
    );
  });

  test('an answer resumes from its last event, and each chunk is of whole events', async () => {
    const reconnect = ({ lastEvent }) => ({ url: `?from=${lastEvent ? JSON.parse(lastEvent.data).at + 1 : 0}` });
    const { response } = await through({}, { reconnect, isLast: isDone }, '/answer', POST);
    const reader = response.body.getReader();
    const texts = [];
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      texts.push(new TextDecoder().decode(step.value));
    }
    equal(texts.join(''), answerEvents().join(''));
    ok(texts.every((text) => text.endsWith('\n\n')));
  });

  test('a POST is never sent again unasked, and its cut is an error', async () => {
    const { response, log } = await through({}, { isLast: isDone }, '/answer', POST);
    await rejects(response.text());
    equal((await log()).requests.length, 1);
  });

  // Expo's own fetch refuses a header outside ASCII on Android. This package's sends that request another way.
  if (!context.asciiHeadersOnly) {
    const withId = (id, options) =>
      through({ count: 0 }, { ...options, isLast: isDone }, `/accented?id=${encodeURIComponent(id)}`, asFeed);
    const toTheEnd = { reconnect: () => ({ url: 'answer?from=60' }) };

    // The server reads one character for each byte.
    for (const [id, header] of [
      ['é1', '\xc3\xa91'],
      ['é1川', context.isWebKit ? undefined : '\xc3\xa91\xe5\xb7\x9d'],
    ]) {
      test(`the id ${id} ${header ? 'goes back as UTF-8' : "is left out of reconnect's request"}`, async () => {
        const { response, log } = await withId(id, toTheEnd);
        equal(await response.text(), `id: ${id}\ndata: 1\n\ndata: [DONE]\n\n`);
        equal((await log()).requests[1].headers['last-event-id'], header);
      });
    }

    if (context.isWebKit) {
      test('a stream fails at once if it needs an id that WebKit cannot send', async () => {
        const { response, log } = await withId('川');
        ok(/WebKit cannot send/.test((await reasonOf(response.text())).message));
        equal((await log()).requests.length, 1);
      });
    }
  }

  test('a binary file resumes with Range', async () => {
    const { response, log } = await through({ most: 20_000 }, {}, '/file');
    equal(await drain(response.body), pattern(FILE_SIZE));
    const { requests, met } = await log();
    equal([met, requests[4].headers['if-range']], [4, crossOrigin ? undefined : '"v1"']);
    ok(/^bytes=\d+-$/.test(requests[4].headers.range));
  });

  test('streamed lines resume with Range, also from the middle of a character', async () => {
    const { response } = await through({}, {}, '/lines', { headers: { accept: 'application/x-ndjson' } });
    equal(await response.text(), LINES);
  });
}

/** These need no proxy, so they also run on Hermes. */
export function withScripts(test, context) {
  const { script } = client(context);
  const create = creator(context);

  test('a reconnect streams as the first response did, and an abort closes it', async () => {
    const first = script({ headers: EVENTS, steps: [{ text: 'data: 1\n\n' }] });
    const second = script({ headers: EVENTS, steps: [{ text: 'data: 2\n\n' }, GATE] });
    const controller = new AbortController();
    const resumable = create({ reconnect: () => ({ url: second.url }), isLast: isDone });
    const init = { method: 'POST', body: '{"stream":true}', signal: controller.signal };
    const reader = (await resumable(first.url, init)).body.getReader();
    for (const text of ['data: 1\n\n', 'data: 2\n\n'])
      equal(new TextDecoder().decode((await reader.read()).value), text);
    const reading = reasonOf(reader.read());
    controller.abort();
    equal([(await reading).name, await second.saw('dropped')], ['AbortError', true]);
  });

  if (!context.hidesCuts) {
    test('a cut between two events is seen with no isLast', async () => {
      const { url, open } = script({ headers: EVENTS, steps: [{ text: 'data: 1\n\n' }, GATE, { cut: true }] });
      const rest = script({ headers: EVENTS, steps: [{ text: 'data: 2\n\n' }] });
      const response = await create({ reconnect: () => ({ url: rest.url }) })(url, asFeed);
      const reader = response.body.getReader();
      await reader.read();
      await open();
      equal(new TextDecoder().decode(await drain(reader)), 'data: 2\n\n');
    });
  }

  test('a silent answer is replayed, and its events are not repeated', async () => {
    const events = answerEvents().map((text) => ({ text }));
    const first = script({ headers: EVENTS, steps: [...events.slice(0, 3), { text: 'data: {"at' }, GATE] });
    const again = script({ headers: EVENTS, steps: [...events.slice(0, 5), events[60]] });
    const resumable = create({ reconnect: () => ({ url: again.url, replays: true }), isLast: isDone });
    const init = { method: 'POST', body: POST.body, stallTimeout: 400 };
    const response = await answered(() => resumable(first.url, init));
    equal(await response.text(), [...answerEvents().slice(0, 5), 'data: [DONE]\n\n'].join(''));
  });

  test(
    'a response that is slow but arriving is not silent, whether it streams or not',
    withTicks(async (ticks) => {
      // A multiple of the pattern's period, so that the chunks join up.
      const chunk = 8 * 251;
      const headers = { 'content-type': 'image/png', 'content-length': ROUNDS * chunk };
      const scripted = script({ headers, steps: behindGates(ROUNDS, { fill: chunk }) });
      const body = create({ stallTimeout: ticks.stallTimeout })(scripted.url).then((response) =>
        response.arrayBuffer(),
      );
      equal(new Uint8Array(await ticks.trickle(scripted, body)), pattern(ROUNDS * chunk));
      equal((await scripted.state()).requests, 1);
    }),
  );

  test('the response keeps its address and headers, in a clone too', async () => {
    const { url } = script({ headers: EVENTS, steps: [{ text: 'data: é\n\n' }] });
    const response = await create()(url, asFeed);
    for (const each of [response.clone(), response]) {
      equal([each.url, each.status, each.headers.get('content-type')], [url, 200, 'text/event-stream']);
      equal([await each.text(), each.bodyUsed], ['data: é\n\n', true]);
    }
  });
}
