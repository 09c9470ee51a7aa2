// What an app does first, through each entry that holds a core. The runtime or its bundler resolves the imports.
import 'rill-fetch/auto';
import { runSaga } from 'redux-saga';
import { take } from 'redux-saga/effects';
import { fetch, install, Response } from 'rill-fetch';
import { watchConnectivity } from 'rill-fetch/connectivity';
import { createDownloader } from 'rill-fetch/download';
import { fetch as plainFetch } from 'rill-fetch/js';
import { requestChannel } from 'rill-fetch/saga';
import { client, EVENTS, GATE } from '../../support/client.js';
import { drain, equal, ok, pattern, rejects, runSuites } from '../../support/harness.js';

function smoke(test, { origin, storage, readFinished, sha256 }) {
  const { script } = client({ origin, fetch });
  const twoParts = () => script({ headers: EVENTS, steps: [{ text: 'first' }, GATE, { text: 'é' }] });
  const decode = (bytes) => new TextDecoder().decode(bytes);

  for (const [entry, ask] of [
    ['rill-fetch', fetch],
    ['rill-fetch/js', plainFetch],
  ]) {
    test(`${entry} gives a chunk while the server is still sending`, async () => {
      const endpoint = twoParts();
      const reader = (await ask(endpoint.url)).body.getReader();
      equal(decode((await reader.read()).value), 'first');
      await endpoint.open();
      equal(decode(await drain(reader)), 'é');
    });
  }

  test('sends a body with its headers, and reports progress', async () => {
    const counts = [];
    const onDownloadProgress = ({ loaded }) => counts.push(loaded);
    const response = await fetch(`${origin}/echo`, {
      method: 'POST',
      headers: { 'X-Key': 'k' },
      body: 'é',
      onDownloadProgress,
    });
    const bytes = await response.bytes();
    const { method, headers, text } = JSON.parse(decode(bytes));
    equal([method, headers['x-key'], text, counts.pop()], ['POST', 'k', 'é', bytes.length]);
  });

  test("passes on the host's own Request, and gives a stream that the host's Response takes", async () => {
    const response = await fetch(new globalThis.Request(`${origin}/echo`, { method: 'PUT', body: 'theirs' }));
    equal((await new globalThis.Response(response.body, response).json()).text, 'theirs');
  });

  test('aborts in mid-stream', async () => {
    const controller = new AbortController();
    const response = await fetch(twoParts().url, { signal: controller.signal });
    controller.abort();
    await rejects(response.text(), 'AbortError');
  });

  test("rill-fetch/auto leaves the host's fetch, and install() replaces it when forced", () => {
    ok(globalThis.Response !== Response);
    const undo = install({ force: true });
    const replaced = globalThis.Response === Response;
    undo();
    ok(replaced);
  });

  test('a saga gets its result', async () => {
    const channel = requestChannel(`${origin}/echo`, { read: 'json' });
    function* untilEnded() {
      for (;;) {
        const event = yield take(channel);
        if (event.type !== 'progress') return event;
      }
    }
    const { body, error } = await runSaga({}, untilEnded).toPromise();
    equal(body?.url, '/echo', String(error));
  });

  test('counts as online', () => {
    let online;
    watchConnectivity((state) => (online = state.online))();
    equal(online, true);
  });

  test('a download arrives in segments, and is checked', async () => {
    const downloads = await createDownloader({ storage, retries: 0 });
    await downloads.add(`${origin}/file`, { name: 'a.bin', segmentSize: 30_000, sha256 }).done;
    equal(await readFinished('a.bin'), pattern(100_000));
  });
}

export async function printResults(context) {
  console.log(`RESULT ${JSON.stringify(await runSuites([smoke], context))}`);
}
