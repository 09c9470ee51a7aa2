// Part of a program written against the docs of release 0.3.0. Do not change it to suit a later one.
import { createFetch, fetch } from 'rill-fetch';
import { createResumableFetch } from 'rill-fetch/resume';
import { client, EVENTS, GATE } from '../../support/client.js';
import { equal, ok, pattern, reasonOf, rejects } from '../../support/harness.js';

const ACCEPT = { headers: { Accept: 'text/event-stream' } };
const POST = { ...ACCEPT, method: 'POST', body: 'question' };
const [ONE, TWO, DONE] = ['data: 1\n\n', 'data: 2\n\n', 'data: [DONE]\n\n'];

const resumable = (options) =>
  createResumableFetch({ retryDelay: 1, isLast: (event) => event.data === '[DONE]', ...options });

/**
 * `/feed` sends the event after `Last-Event-ID` and closes, and its third is `[DONE]`. `/cut-file` is
 * `pattern(100_000)`, and is cut in the middle unless a range is requested.
 */
export default function anywhere(test, { origin, transport }) {
  const { script } = client({ origin, fetch });
  const events = (...texts) => script({ headers: EVENTS, steps: texts.map((text) => ({ text })) }).url;
  const FEED = 'id: 1\ndata: 1\n\nid: 2\ndata: 2\n\nid: 3\ndata: [DONE]\n\n';

  test('stallTimeout fails a silent request, and Infinity turns off that of createFetch', async () => {
    const silent = () => script({ hold: true }).url;
    const message = /^Network request failed: nothing came for 50 ms, which is the stallTimeout/;
    await rejects(fetch(silent(), { stallTimeout: 50 }), 'TypeError', message);
    const impatient = createFetch({ stallTimeout: 50 });
    await rejects(impatient(silent()), 'TypeError', message);
    const slow = script({ steps: [{ wait: 150 }, { text: 'late' }] }).url;
    equal(await (await impatient(slow, { stallTimeout: Infinity })).text(), 'late');
  });

  test('an event stream resumes by Last-Event-ID, and onState follows it', async () => {
    const states = [];
    const response = await resumable({ onState: (state) => states.push(state) })(`${origin}/feed`, ACCEPT);
    equal(await response.text(), FEED);
    equal(states, ['open', 'waiting', 'reconnecting', 'open', 'waiting', 'reconnecting', 'open']);
  });

  test('without isLast, a clean close between two events is the end', async () => {
    equal(await (await createResumableFetch()(`${origin}/feed`, ACCEPT)).text(), 'id: 1\ndata: 1\n\n');
  });

  test('reconnect gets the first request and response, and the first and last events', async () => {
    const seen = [];
    async function reconnect({ request, response, firstEvent, lastEvent }) {
      seen.push(request.method, response.status, response.headers.get('content-type'));
      seen.push(firstEvent.event, firstEvent.id, lastEvent.data);
      return { url: events(DONE).slice(origin.length), init: { headers: { 'X-Key': 'k' } } };
    }
    const first = `event: start\n${ONE}${TWO}`;
    equal(await (await resumable({ reconnect })(events(first), POST)).text(), first + DONE);
    equal(seen, ['POST', 200, 'text/event-stream', 'start', undefined, '2']);
  });

  test('a replay is skipped up to the cut, and must be the same answer', async () => {
    const replaying = (url) => resumable({ reconnect: () => ({ url, replays: true }) })(events(ONE), POST);
    equal(await (await replaying(events(ONE, TWO, DONE))).text(), ONE + TWO + DONE);
    await rejects((await replaying(events(TWO, DONE))).text(), 'TypeError', /not the same answer/);
  });

  test('a POST is never sent again unasked', async () => {
    const answer = script({ headers: EVENTS, steps: [{ text: ONE }] });
    await rejects((await resumable()(answer.url, POST)).text(), 'TypeError');
    equal((await answer.state()).requests, 1);
  });

  test('a failed reconnect has its documented message and members', async () => {
    const failure = async (url) =>
      reasonOf((await resumable({ retries: 1, reconnect: () => ({ url }) })(events(ONE), POST)).text());
    const refused = await failure(script({ status: 404, steps: [{ text: 'gone' }] }).url);
    const page = await failure(script({ headers: { 'content-type': 'text/html' }, steps: [{ text: 'a' }] }).url);
    const lost = await failure(`${origin}/hang-up`);
    for (const [{ name, message }, part] of [
      [refused, 'with status'],
      [page, 'Content-Type is'],
      [lost, 'retries are used up'],
    ]) {
      equal(name, 'TypeError');
      ok(message.startsWith('Network request failed: the stream cannot go on') && message.includes(part), message);
    }
    equal([refused.status, lost.cause.name], [404, 'TypeError']);
  });

  test("a silent connection is replaced after stallTimeout, through the app's own fetch", async () => {
    const silent = script({ headers: EVENTS, steps: [{ text: ONE }, GATE] }).url;

    const reconnect = () => ({ url: events(ONE, DONE), replays: true });
    const ask = resumable({ fetch: (...given) => fetch(...given), reconnect, retries: 100 });
    // On a busy machine the headers themselves may be too late, and then the request is sent again.
    let response;
    while (!response) {
      response = await ask(silent, { ...POST, stallTimeout: 300 }).catch(({ message }) => {
        ok(/stallTimeout/.test(message), message);
      });
    }
    equal(await response.text(), ONE + DONE);
  });

  test('it waits while offline, and takes an appState', async () => {
    let change;
    const netInfo = {
      addEventListener(listener) {
        change = listener;
        listener({ type: 'none', isConnected: false });
        return () => {};
      },
    };
    const appState = { currentState: 'active', addEventListener: () => ({ remove() {} }) };
    const reconnect = () => ({ url: events(DONE) });
    const comeBack = () => change({ type: 'wifi', isConnected: true });
    const onState = (state) => state === 'waiting' && setTimeout(comeBack, 20);
    const ask = resumable({ connectivity: { netInfo }, appState, reconnect, onState, retries: 0 });
    equal(await (await ask(events(ONE), POST)).text(), ONE + DONE);
  });

  test('an abort ends a stream that is waiting to reconnect', async () => {
    const controller = new AbortController();
    const onState = (state) => state === 'waiting' && controller.abort();
    const response = await resumable({ onState })(`${origin}/feed`, { ...ACCEPT, signal: controller.signal });
    await rejects(response.text(), 'AbortError');
  });

  test('a file that is cut resumes by Range', async () => {
    const response = await createResumableFetch({ retryDelay: 1 })(`${origin}/cut-file`);
    equal(new Uint8Array(await response.arrayBuffer()), pattern(100_000));
  });

  if (transport !== 'react-native') {
    test("a response can be wrapped in the host's own class", async () => {
      const response = await fetch(script({ status: 201, steps: [{ text: 'a' }] }).url);
      const hosts = new Response(response.body, response);
      equal([hosts.status, await hosts.text()], [201, 'a']);
    });
  }
}
