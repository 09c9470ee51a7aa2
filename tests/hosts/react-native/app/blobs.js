// A binary response is a blob in native memory. However its request ends, that memory is released.
import { client, GATE } from '../../../support/client.js';
import { drain, equal, pattern, rejects } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { leavesNoBlob, whileBusy } from './on-device.js';

export default function blobs(test, context) {
  const { fetch, origin } = context;
  const { script } = client(context);
  const urlOf = (plan) => script({ headers: { 'content-length': 5000 }, steps: [{ fill: 5000 }], ...plan }).url;
  const redirect = () => `${origin}/redirect?to=/echo`;
  const FILE = 'file:///blobs/a.png';
  device.files.set(FILE, pattern(100));

  async function abortAtTheHeaders(url) {
    const controller = new AbortController();
    const response = await fetch(url, { signal: controller.signal });
    controller.abort();
    await rejects(response.text(), 'AbortError');
  }

  const endings = {
    'its body is cancelled at the headers': async () => (await fetch(urlOf())).body.cancel(),
    'its body and a clone are cancelled': async () => {
      const response = await fetch(urlOf());
      await Promise.all([response.clone().body.cancel(), response.body.cancel()]);
    },
    'it is aborted at the headers': () => abortAtTheHeaders(urlOf()),
    'it is aborted from a progress callback': () => {
      const controller = new AbortController();
      const init = { signal: controller.signal, onDownloadProgress: () => controller.abort() };
      return rejects(
        fetch(urlOf(), init).then((response) => response.text()),
        'AbortError',
      );
    },
    'its redirect is refused': () => rejects(fetch(redirect(), { redirect: 'error' })),
    'its redirect is withheld': () => fetch(redirect(), { redirect: 'manual' }),
    'its status allows no body': () => fetch(script({ status: 204 }).url),
    'it is a HEAD': () => fetch(urlOf({ steps: [] }), { method: 'HEAD' }),
    'it is for a file, and is cancelled': async () => (await fetch(FILE)).body.cancel(),
    'it is for a file, and is aborted': () => abortAtTheHeaders(FILE),
    'it is read as text': async () => (await fetch(urlOf())).text(),
    'it is read as bytes': async () => (await fetch(urlOf())).arrayBuffer(),
    'it is read as a stream': async () => drain((await fetch(urlOf())).body),
    'it is not the JSON that was expected': async () => rejects((await fetch(urlOf())).json(), 'SyntaxError'),
    'it is not the form that was expected': async () => rejects((await fetch(urlOf())).formData()),
  };
  for (const [how, ending] of Object.entries(endings)) {
    test(`the blob of a request is released when ${how}`, () => leavesNoBlob(() => whileBusy(ending)));
  }

  test('the blob of a request is released when it is aborted before any event has come', () =>
    leavesNoBlob(async () => {
      const controller = new AbortController();
      const { emitNow } = device;
      // The abort comes just ahead of the first event that was already on its way.
      device.emitNow = (...event) => {
        controller.abort();
        emitNow(...event);
      };
      try {
        await whileBusy(() => rejects(fetch(urlOf(), { signal: controller.signal }), 'AbortError'));
      } finally {
        device.emitNow = emitNow;
      }
    }));

  test('the blob of a request is released when its connection is lost', () =>
    leavesNoBlob(async () => {
      const cut = script({ headers: { 'content-length': 5000 }, steps: [{ fill: 100 }, GATE, { cut: true }] });
      const outcome = rejects((await fetch(cut.url)).text());
      await cut.open();
      await outcome;
    }));

  test("the late blob of another client's request is left to that client", async () => {
    const url = urlOf();
    const blob = await whileBusy(async () => (await context.host.fetch(url)).blob());
    equal(await new Response(blob).bytes(), pattern(5000));
  });
}
