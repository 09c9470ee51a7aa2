// Android's real code over HTTP/2, where a stream can end in good order before its declared length.
import { client, EVENTS, STREAMING } from '../../../support/client.js';
import { equal, rejects } from '../../../support/harness.js';

export default function http2(test, context) {
  const { fetch } = context;
  const { echo, script } = client(context);

  test('the requests of this run go over HTTP/2', async () => {
    equal((await echo()).headers[':scheme'], 'http');
  });

  for (const [how, init] of Object.entries({ streamed: STREAMING, whole: {} })) {
    test(`a response that ends short of its Content-Length fails and says so, ${how}`, async () => {
      const endpoint = script({ headers: { ...EVENTS, 'content-length': 100 }, steps: [{ text: 'first' }] });
      await rejects(
        fetch(endpoint.url, init).then((response) => response.text()),
        'TypeError',
        /Content-Length/,
      );
    });
  }
}
