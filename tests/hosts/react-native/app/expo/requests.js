// What goes out through Expo's fetch, and how its response is taken from the native side.
import { fromText } from '../../stand-ins/bytes.js';
import { client, EVENTS, GATE } from '../../../../support/client.js';
import { drain, equal, hex, ok, pattern, rejects, sleep, streamOf, unhex } from '../../../../support/harness.js';
import { firstBytes, partsOf } from './reading.js';

/** What Expo's own fetch does too, but for what an older SDK lacks. The control runs these. */
export function asExpos(test, context) {
  const { fetch, origin, control, sdk, platform } = context;
  const { script, echo } = client(context);
  const post = (body, init) => ({ method: 'POST', body, ...init });

  test('a stream is a body, with no duplex', async () => {
    equal((await echo(post(streamOf(unhex('00ff'), unhex('80'))))).hex, '00ff80');
  });

  function formOf(blob) {
    const form = new FormData();
    form.append('file', blob);
    return form;
  }

  // Expo's own forms take only a blob that has `bytes()`.
  for (const [name, wrap] of Object.entries({
    'a native Blob': (blob) => blob,
    ...(!control && { 'a form with one': formOf }),
  })) {
    const body = () => wrap(new Blob(['sent'], { type: 'text/plain' }));

    test(`${name} is not sent on after a 307 with redirect: 'error'`, async () => {
      const target = script({});
      const url = `${origin}/redirect?status=307&to=${encodeURIComponent(target.url)}`;
      await rejects(fetch(url, post(body(), { redirect: 'error' })), control ? 'Error' : 'TypeError');
      equal((await target.state()).requests, 0);
    });

    test(`the response to ${name} streams, and fails when it is cut`, async () => {
      const endpoint = script({ steps: [{ hex: '00ff' }, GATE, { cut: true }] });
      const reader = (await fetch(endpoint.url, post(body()))).body.getReader();
      equal(await firstBytes(reader), unhex('00ff'));
      await endpoint.open();
      await rejects(reader.read(), control ? 'Error' : 'TypeError');
    });

    test(`${name} keeps its Content-Encoding`, async () => {
      const seen = await echo(post(body(), { headers: { 'Content-Encoding': 'br' } }));
      ok(seen.headers['content-encoding'] === 'br' && seen.text.includes('sent'), JSON.stringify(seen));
    });
  }

  const isOldControl = control && platform === 'android' && sdk < 56;

  test(`a POST, PUT or PATCH with no body sends ${isOldControl ? 'a zero' : 'no'} byte`, async () => {
    for (const method of ['POST', 'PUT', 'PATCH']) {
      const seen = await echo({ method });
      equal([seen.hex, seen.headers['content-type']], [isOldControl ? '00' : '', undefined]);
    }
  });

  test(`gzip that the app has asked for is ${isOldControl ? 'not ' : ''}inflated`, async () => {
    const endpoint = script({ gzip: 'whole', steps: [{ text: 'é' }] });
    const bytes = await (await fetch(endpoint.url, { headers: { 'Accept-Encoding': 'gzip' } })).bytes();
    equal(hex(bytes.subarray(0, 2)), isOldControl ? '1f8b' : 'c3a9');
    equal((await echo({ headers: { 'Accept-Encoding': 'gzip' } })).headers['accept-encoding'], 'gzip');
  });
}

/** What only this package does. */
export function taking(test, context) {
  const { fetch, origin, rill, device, platform, sdk, hostFetch } = context;
  const { script, echo } = client(context);
  const SIZE = 2_000_000;
  const large = () => script({ headers: { 'content-length': SIZE }, steps: [{ fill: SIZE }] }).url;

  /** The calls and the events of data that an action causes on Expo's responses. */
  async function trafficOf(action) {
    device.expoTraffic.length = 0;
    await action();
    return device.expoTraffic.filter((name) => name !== 'readyForJSFinalization');
  }

  for (const [when, wait] of Object.entries({ 'at once': 0, 'after a while': 400 })) {
    test(`a body that is wanted whole ${when} takes one native call, and no event`, async () => {
      const traffic = await trafficOf(async () => {
        const response = await fetch(large());
        if (wait) await sleep(wait);
        equal(await response.bytes(), pattern(SIZE));
      });
      equal(traffic.length, 1, traffic.join());
    });
  }

  test('a clone streams while the original is read whole', async () => {
    const endpoint = script({ headers: { 'content-length': 2 }, steps: [{ text: 'a' }, GATE, { text: 'b' }] });
    const response = await fetch(endpoint.url);
    const [twin, whole] = [response.clone(), response.text()];
    const reader = twin.body.getReader();
    equal((await reader.read()).value, fromText('a'));
    await endpoint.open();
    equal([await whole, hex(await drain(reader))], ['ab', '62']);
  });

  test('a stream that is opened late has what came before, and then continues', async () => {
    const endpoint = script({ headers: { 'content-length': 2 }, steps: [{ text: 'a' }, GATE, { text: 'b' }] });
    const response = await fetch(endpoint.url);
    await sleep(400);
    const reader = response.body.getReader();
    equal((await reader.read()).value, fromText('a'));
    await endpoint.open();
    equal(await drain(reader), fromText('b'));
  });

  test('an endless response that nobody reads stops at maxUnreadBytes', async () => {
    const flood = script({ headers: EVENTS, steps: [{ text: 'start' }, GATE, { fill: 600_000 }, GATE] });
    const response = await rill.createFetch({ maxUnreadBytes: 200_000, hostFetch })(flood.url);
    await flood.open();
    ok(await flood.saw('dropped'));
    await rejects(response.text(), 'TypeError', /maxUnreadBytes/);
  });

  test('no listener stays on a response, or on the signal, whether it is read or not', async () => {
    const responses = [];
    const recording = rill.createFetch({
      hostFetch: async (...given) => responses[responses.push(await context.fetchOfExpo(...given)) - 1],
    });
    const signal = {
      aborted: false,
      count: 0,
      addEventListener: () => signal.count++,
      removeEventListener: () => signal.count--,
    };
    for (const use of [() => {}, (response) => response.text(), (response) => drain(response.body)]) {
      await use(await recording(large(), { signal }));
    }
    for (let tries = 0; signal.count > 0 && tries < 500; tries++) await sleep(10);
    await sleep(30);
    const names = ['didReceiveResponseData', 'didComplete', 'didFailWithError', 'readyForJSFinalization'];
    equal([signal.count, responses.flatMap((each) => names.filter((name) => each.listenerCount(name) > 0))], [0, []]);
  });

  test('a response that a wrapper has begun on is read through its stream', async () => {
    const touching = rill.createFetch({
      async hostFetch(...given) {
        const response = await context.fetchOfExpo(...given);
        if (sdk >= 56) await response.clone().text();
        else ok(response.body);
        return response;
      },
    });
    equal(await (await touching(script({ steps: [{ text: 'whole' }] }).url)).text(), 'whole');
  });

  test('blob() is native, and leaves no file behind', async () => {
    const files = device.files.size;
    const endpoint = script({ headers: { 'content-type': 'image/png' }, steps: [{ hex: '00ff80' }] });
    const blob = await (await fetch(endpoint.url)).blob();
    equal(
      [typeof blob.data.blobId, blob.data.name, blob.type, device.files.size],
      ['string', undefined, 'image/png', files],
    );
    ok(URL.createObjectURL(blob).includes(blob.data.blobId));
    equal(await blob.bytes(), unhex('00ff80'));
  });

  test('only a large blob or a file goes through Networking, and not where the request needs more', async () => {
    const blob = new Blob(['a'.repeat(1 << 20)]);
    const big = new Blob(Array(8).fill(blob));
    const file = { uri: 'file:///requests/a.png', name: 'a.png', type: 'image/png' };
    device.files.set(file.uri, unhex('89ff'));
    async function routeOf(body, init) {
      device.sentByExpo.length = 0;
      const seen = await echo({ method: 'POST', body, ...init });
      return [device.sentByExpo.length > 0 ? 'expo' : 'networking', seen.size];
    }
    equal(await routeOf(blob), ['expo', 1 << 20]);
    equal(await routeOf(big), ['networking', 8 << 20]);
    equal(await routeOf(file), ['networking', 2]);
    const events = { headers: { Accept: 'text/event-stream' } };
    equal(await routeOf(big, events), ['expo', 8 << 20]);
    equal(await routeOf(file, events), ['networking', 2]);
    equal(await routeOf(file, { redirect: 'error' }), ['expo', 2]);
    const form = new FormData();
    form.append('file', file);
    equal(partsOf(await echo({ method: 'POST', body: form, redirect: 'error' }))[0].hex, '89ff');
  });

  const cookieOutcome = platform === 'android' ? 'stays one' : 'is split, since iOS joins them';

  test(`a cookie with ", name=" in it ${cookieOutcome}`, async () => {
    const endpoint = script({ headers: { 'set-cookie': ['a=x, y=z', 'b=1'] } });
    const { headers } = await fetch(endpoint.url, { credentials: 'omit' });
    equal(headers.getSetCookie(), platform === 'android' ? ['a=x, y=z', 'b=1'] : ['a=x', 'y=z', 'b=1']);
  });

  if (platform !== 'android') return;

  test('five requests that wait for their headers hold up the next, and five streams do not', async () => {
    const controller = new AbortController();
    const open = (plan) => Array.from({ length: 5 }, () => fetch(script(plan).url, { signal: controller.signal }));
    await Promise.all(open({ steps: [GATE] }));
    equal((await echo()).url, '/echo');
    const waiting = Promise.allSettled(open({ hold: true }));
    const sixth = fetch(`${origin}/echo`);
    equal(await Promise.race([sixth, sleep(300)]), undefined);
    controller.abort();
    await waiting;
    equal((await (await sixth).json()).url, '/echo');
  });

  test('64 quiet streams hold up every other body', async () => {
    const controller = new AbortController();
    await Promise.all(
      Array.from({ length: 64 }, () => fetch(script({ steps: [GATE] }).url, { signal: controller.signal })),
    );
    await sleep(100);
    const other = echo();
    equal(await Promise.race([other, sleep(300)]), undefined);
    controller.abort();
    equal((await other).url, '/echo');
  });
}
