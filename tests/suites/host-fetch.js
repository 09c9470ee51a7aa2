// The `hostFetch` option on the web, where a test tool replaces the global fetch after the app has loaded.
import { BINARY, client, GATE } from '../support/client.js';
import { drain, equal, ok, rejects, throws, unhex } from '../support/harness.js';

export default function hostFetch(test, { origin, rill }) {
  const original = globalThis.fetch;
  const { script } = client({ origin, fetch: (url) => original(url) });
  const lookingUpLate = () => rill.createFetch({ hostFetch: (...values) => globalThis.fetch(...values) });

  async function withGlobalFetch(replacement, action) {
    globalThis.fetch = replacement;
    try {
      await action();
    } finally {
      globalThis.fetch = original;
    }
  }

  test('goes through a mock that came later, which a fetch without the option does not', async () => {
    const [late, early] = [lookingUpLate(), rill.createFetch()];
    const seen = [];
    async function mock(...values) {
      const request = new Request(...values);
      seen.push([request.method, request.url, request.headers.get('x-a'), await request.text()]);
      return new Response('mocked', { status: 201, headers: { 'x-b': '2' } });
    }
    await withGlobalFetch(mock, async () => {
      const response = await late(`${origin}/echo`, { method: 'POST', body: 'é', headers: { 'x-a': '1' } });
      ok(response instanceof rill.Response);
      equal([response.status, response.headers.get('x-b'), await response.text()], [201, '2', 'mocked']);
      equal((await (await early(`${origin}/echo`)).json()).url, '/echo');
    });
    equal(seen, [['POST', `${origin}/echo`, '1', 'é']]);
  });

  test('streams and counts through a wrapper that came later', async () => {
    const late = lookingUpLate();
    const endpoint = script({ headers: BINARY, steps: [{ hex: '00ff80' }, GATE, { hex: 'fe' }] });
    const counts = [];
    let calls = 0;
    function wrapper(...values) {
      calls++;
      return original(...values);
    }
    await withGlobalFetch(wrapper, async () => {
      const response = await late(endpoint.url, { onDownloadProgress: ({ loaded }) => counts.push(loaded) });
      const reader = response.body.getReader();
      equal((await reader.read()).value, unhex('00ff80'));
      await endpoint.open();
      equal(await drain(reader), unhex('fe'));
    });
    equal([calls, counts.at(-1)], [1, 4]);
  });

  test('rejects when the function throws or rejects', async () => {
    const fail = () => {
      throw new TypeError('no route is mocked');
    };
    for (const hostFetch of [fail, async () => fail()]) {
      await rejects(rill.createFetch({ hostFetch })(`${origin}/echo`), 'TypeError', /no route is mocked/);
    }
  });

  test('names a hostFetch that is no function', () => {
    throws(() => rill.createFetch({ hostFetch: 'fetch' }), 'TypeError', /hostFetch/);
  });
}
