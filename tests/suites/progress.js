import { behindGates, client, EVENTS, GATE, STREAMING } from '../support/client.js';
import { drain, equal, ok, pattern, rejects, sleep } from '../support/harness.js';

function checkCounts(counts, loaded, total) {
  equal(counts[counts.length - 1], { loaded, total });
  ok(
    counts.every((count, index) => index === 0 || count.loaded > counts[index - 1].loaded),
    'counts must go forward',
  );
}

export default function progress(test, context) {
  const { fetch, origin } = context;
  const { script } = client(context);
  const slowly = (headers) =>
    script({
      headers: { ...EVENTS, ...headers },
      steps: Array(6)
        .fill([{ text: 'é'.repeat(50) }, { wait: 110 }])
        .flat(),
    }).url;

  async function download(url, init) {
    const counts = [];
    await drain((await fetch(url, { ...init, onDownloadProgress: (count) => counts.push(count) })).body);
    return counts;
  }

  /** The client asks for each chunk, so they cannot all be waiting for it at once, however late it runs. */
  async function downloadInChunks(init) {
    const steps = behindGates(6, { text: 'é'.repeat(50) });
    const endpoint = client(context, init).script({ headers: { ...EVENTS, 'content-length': 600 }, steps });
    async function askForEach() {
      await endpoint.saw('requests');
      for (let chunk = 0; chunk < 6; chunk++) {
        await endpoint.open();
        await sleep(110);
      }
    }
    const [counts] = await Promise.all([download(endpoint.url, init), askForEach()]);
    return counts;
  }

  test('counts downloaded bytes, streamed and whole', async () => {
    for (const counts of await Promise.all([STREAMING, {}].map(downloadInChunks))) {
      checkCounts(counts, 600, 600);
      ok(counts.length > 1);
    }
  });

  test('has no total for an unknown length or a compressed body', async () => {
    checkCounts(await download(slowly(), STREAMING), 600, undefined);
    checkCounts(await download(script({ gzip: 'whole', steps: [{ fill: 5000 }] }).url), 5000, undefined);
  });

  test('gives a final count for an empty body', async () => {
    equal(await download(script({ headers: { 'content-length': 0 } }).url), [{ loaded: 0, total: 0 }]);
  });

  test('thins the calls out, and keeps the final one', async () => {
    const options = [{ progressCount: 2 }, { progressCount: 1 }, { progressInterval: 3_600_000 }];
    const all = await Promise.all(
      options.map((init) => download(slowly({ 'content-length': 600 }), { ...STREAMING, ...init })),
    );
    all.forEach((counts) => checkCounts(counts, 600, 600));
    ok(all[0].length <= 2 && all[1].length === 1 && all[2].length <= 2, JSON.stringify(all));
  });

  test('counts uploaded bytes', async () => {
    for (const [body, size] of [
      [pattern(200_000), 200_000],
      ['é€', 5],
      [new Blob(['abc']), 3],
    ]) {
      const counts = [];
      await fetch(`${origin}/echo`, { method: 'POST', body, onUploadProgress: (count) => counts.push(count) });
      checkCounts(counts, size, size);
    }
  });

  test('reports a callback that throws, and continues', async () => {
    const [reported, original] = [[], globalThis.reportError];
    globalThis.reportError = (error) => reported.push(error.message);
    try {
      const fail = (name) => () => {
        throw new Error(name);
      };
      const response = await fetch(`${origin}/echo`, {
        method: 'POST',
        body: 'a',
        onUploadProgress: fail('up'),
        onDownloadProgress: fail('down'),
      });
      equal([(await response.json()).text, Array.from(new Set(reported))], ['a', ['up', 'down']]);
    } finally {
      globalThis.reportError = original;
    }
  });

  test('lets a callback abort', async () => {
    const [endpoint, controller] = [
      script({ headers: EVENTS, steps: [{ text: 'first' }, GATE] }),
      new AbortController(),
    ];
    const init = { ...STREAMING, signal: controller.signal, onDownloadProgress: () => controller.abort() };
    await rejects(
      fetch(endpoint.url, init).then((response) => response.text()),
      'AbortError',
    );
    ok(await endpoint.saw('dropped'));

    const other = new AbortController();
    await rejects(
      fetch(`${origin}/echo`, {
        method: 'POST',
        body: 'a',
        signal: other.signal,
        onUploadProgress: () => other.abort(),
      }),
      'AbortError',
    );
  });

  test('names a progress option that is not valid', async () => {
    for (const init of [
      { onUploadProgress: 1 },
      { progressInterval: -1 },
      { progressCount: 0 },
      { progressCount: '3' },
    ]) {
      await rejects(fetch(origin, init), 'TypeError', new RegExp(Object.keys(init)[0]));
    }
  });
}
