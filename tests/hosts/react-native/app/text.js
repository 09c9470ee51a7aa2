// When React Native streams, and what becomes of the bytes when it does.
import { client, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, random, rejects, unhex } from '../../../support/harness.js';
import { fromText } from '../stand-ins/bytes.js';
import { device } from '../stand-ins/device.js';
import { answer } from './on-device.js';

export default function text(test, context) {
  const { fetch, origin, platform, rill } = context;
  const { script } = client(context);

  async function streams(init, using = fetch) {
    await (await using(`${origin}/echo`, init)).text();
    return device.sent[device.sent.length - 1].responseType === 'text';
  }
  const accept = (type) => ({ headers: { Accept: type } });
  const json = (body) => ({ method: 'POST', body });

  test('streams by default for a streaming Accept or a top-level "stream": true', async () => {
    const types = [
      'text/event-stream',
      'application/json, Text/Event-Stream',
      'application/x-ndjson',
      'application/jsonl',
      'application/jsonlines',
      'application/json-seq',
      'application/geo+json-seq',
    ];
    for (const init of [...types.map(accept), json('{"a":[1],\n"stream" : true}')])
      equal(await streams(init), true, JSON.stringify(init));
    const bodies = [
      '{"stream":false}',
      '{"stream":"true"}',
      '{"a":{"stream":true}}',
      '{"a":"\\"stream\\":true"}',
      '"stream":true',
      '"stream"',
    ];
    for (const init of [{}, accept('*/*'), accept('application/json'), ...bodies.map(json)])
      equal(await streams(init), false, JSON.stringify(init));
  });

  test("a request's option beats the rule of createFetch, which beats the default", async () => {
    const off = { reactNative: { textStreaming: false } };
    const [always, never] = [true, false].map((textStreaming) => rill.createFetch({ textStreaming }));
    const byUrl = rill.createFetch({
      textStreaming: (request) => (request.headers.has('x-live') && request.url.endsWith('/echo') ? true : undefined),
    });
    const events = accept('text/event-stream');
    const cases = [
      [STREAMING, never],
      [{}, always],
      [{ headers: { 'x-live': '1' } }, byUrl],
      [events, byUrl],
      [{ ...events, ...off }],
      [off, always],
      [events, never],
      [{}, byUrl],
    ];
    const answers = [];
    for (const [init, using] of cases) answers.push(await streams(init, using));
    equal(answers, [true, true, true, true, false, false, false, false]);
    await rejects(rill.createFetch({ textStreaming: () => null.x })(origin));
  });

  const read = async (type, chunks, headers) => {
    const steps = chunks.flatMap((digits) => [{ hex: digits }, { wait: 25 }]);
    return fetch(script({ headers: { 'content-type': type, ...headers }, steps }).url, STREAMING);
  };

  test('UTF-8 in any packets arrives as the bytes sent', async () => {
    const { pick, times, cut } = random(5);
    await Promise.all(
      Array.from({ length: 25 }, async () => {
        const bytes = fromText(`${times(8, () => pick(['a', '\n', '\0', 'é', '€', '😀', '\ufffd'])).join('')}.`);
        equal(
          await drain((await read('text/plain', cut(bytes, 4).map(hex), { 'content-length': bytes.length })).body),
          bytes,
        );
      }),
    );
  });

  test('ISO-8859-1 arrives as the bytes sent, and as a blob too', async () => {
    const response = await read('text/plain; charset=ISO-8859-1', ['41e9', '80ff00'], { 'content-length': 5 });
    const blob = await response.clone().blob();
    equal([hex(await drain(response.body)), hex(await new Response(blob).bytes())], ['41e980ff00', '41e980ff00']);
    equal((await client(context).echo({ method: 'POST', body: blob })).hex, '41e980ff00');
  });

  test('another charset arrives as UTF-8', async () => {
    equal(await (await read('text/plain; charset=windows-1251', ['e4e0'], { 'content-length': 2 })).text(), 'да');
  });

  test('a response that is not text fails, and says how to turn streaming off', async () => {
    const fails = async (...rest) =>
      rejects((await read('application/octet-stream', ...rest)).bytes(), 'TypeError', /not text.*textStreaming: false/);
    await fails(['6162', 'ff00ff00ff00ff00', '6364'], { 'content-length': 12 });
    await fails(['6162', 'c3']);
    // iOS says nothing more after such a chunk, so with no length there is nothing to go by.
    if (platform === 'android') await fails(['6162', 'ff00ff00ff00ff00', '6364']);
  });

  if (platform === 'ios') {
    test("iOS's count shows a chunk that was dropped", async () => {
      const chunk = (...values) => ['didReceiveNetworkIncrementalData', ...values, -1];
      answer([
        ['didReceiveNetworkResponse', 200, {}, origin],
        chunk('ab', 2),
        chunk('cd', 9),
        ['didCompleteNetworkResponse', null],
      ]);
      const reader = (await fetch(origin, STREAMING)).body.getReader();
      equal((await reader.read()).value, unhex('6162'));
      await rejects(reader.read(), 'TypeError', /not text/);
    });
  }
}
