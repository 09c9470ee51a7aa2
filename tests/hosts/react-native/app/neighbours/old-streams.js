// react-native-polyfill-globals, which sets web-streams-polyfill 3's ReadableStream and no other stream class.
import { client, EVENTS, GATE, STREAMING } from '../../../../support/client.js';
import { equal, ok, reasonOf, rejects, sleep, streamOf, unhex } from '../../../../support/harness.js';

/** `order` says when this package loads: 'first' or 'last'. */
export default function oldStreams(test, { origin, order }) {
  if (order === 'first') require('rill-fetch/auto');
  require('react-native-polyfill-globals/src/readable-stream').polyfill();
  if (order === 'last') require('rill-fetch/auto');
  const { script } = client({ origin, fetch });

  test("the app's own stream goes through TextDecoderStream", async () => {
    const reader = streamOf(unhex('c3'), unhex('a9')).pipeThrough(new TextDecoderStream()).getReader();
    equal([(await reader.read()).value, (await reader.read()).done], ['é', true]);
  });

  test("a body is the app's class, streams through two transforms, and is cancelled through them", async () => {
    const endpoint = script({ headers: EVENTS, steps: [{ text: 'é' }, GATE, { text: 'b' }, GATE] });
    const { body } = await fetch(endpoint.url, STREAMING);
    ok(body instanceof ReadableStream && !(new TransformStream().readable instanceof ReadableStream));
    const upper = new TransformStream({ transform: (text, controller) => controller.enqueue(text.toUpperCase()) });
    const reader = body.pipeThrough(new TextDecoderStream()).pipeThrough(upper).getReader();
    equal((await reader.read()).value, 'É');
    await endpoint.open();
    equal((await reader.read()).value, 'B');
    await reader.cancel();
    ok(await endpoint.saw('dropped'));
  });

  test('pipeTo writes all, passes a failure on, and then lets go of the stream', async () => {
    const written = [];
    const source = streamOf(1, 2);
    await source.pipeTo(new WritableStream({ write: (chunk) => void written.push(chunk) }));
    equal([written, source.locked], [[1, 2], false]);

    const failure = new Error('broken');
    const broken = new ReadableStream({ pull: () => sleep(0).then(() => Promise.reject(failure)) });
    ok((await reasonOf(broken.pipeThrough(new TransformStream()).getReader().read())) === failure);

    source.getReader();
    await rejects(source.pipeTo(new WritableStream()));
  });
}
