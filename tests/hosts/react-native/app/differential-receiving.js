// Responses to compare: bodies, statuses, redirects, cookies, the cache, aborts and local URLs, as the app sees them.
import { GATE } from '../../../support/client.js';
import { hex, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

function responseInfoOf({ status, ok, statusText, headers }) {
  const pairs = [];
  headers.forEach((value, name) => name !== 'date' && pairs.push(`${name}: ${value}`));
  return { status, ok, statusText, headers: pairs.sort() };
}

const asDataUrl = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });

const READERS = {
  text: (response) => response.text(),
  arrayBuffer: async (response) => hex(new Uint8Array(await response.arrayBuffer())),
  async blob(response) {
    const blob = await response.blob();
    return [blob instanceof Blob, blob.size, (await asDataUrl(blob)).split(',').pop()];
  },
};

/** On iOS the built-in `text()` gives `null` for what is not UTF-8, which differential-departures.js has. */
const readersOf = (isBinary) => Object.entries(READERS).filter(([name]) => !isBinary || name !== 'text');

function bodies({ same, ios }) {
  const typed = (type, digits) => ({ headers: { 'content-type': type }, steps: [{ hex: digits }] });
  for (const [name, plan, init] of [
    ['UTF-8', typed('text/plain; charset=utf-8', '41c3a9f09f9880')],
    ['binary', typed('image/png', '89504e4700ff')],
    ['Latin-1', typed('text/plain; charset=iso-8859-1', '636166e9')],
    ['an empty body', { headers: { 'content-length': 0 } }],
    ['gzip', { gzip: 'whole', steps: [{ text: 'é' }] }],
    ['gzip that the app asked for', { gzip: true, steps: [{ text: 'é' }] }, { headers: { 'Accept-Encoding': 'gzip' } }],
    ['an encoding that Android does not know', { headers: { 'content-encoding': 'br' }, steps: [{ text: 'raw' }] }],
    ['a 204', { status: 204 }],
    ['a 304', { status: 304 }],
    ['a HEAD of gzip', { headers: { 'content-encoding': 'gzip', 'content-length': 10 } }, { method: 'HEAD' }],
    ['a 401', { status: 401, headers: { 'www-authenticate': 'Basic' }, steps: [{ text: 'no' }] }],
    ['a 599', { status: 599, steps: [{ text: 'odd' }] }],
    ['a 302 with no Location', { status: 302, steps: [{ text: 'moved' }] }],
    ['odd headers', { headers: { 'X-Two': ['a', 'b'], 'x-empty': '', 'x-colon': 'a: b' } }],
    ['headers that are not ASCII', { headers: { 'x-utf8': '\xc3\xa9\xe2\x82\xac', 'x-latin': 'caf\xe9' } }],
    ['JSON in place of events', typed('application/json', '7b7d'), { headers: { Accept: 'text/event-stream' } }],
  ]) {
    for (const [reader, read] of readersOf(ios && /^(binary|Latin-1)$/.test(name))) {
      same(`${reader}() of ${name}`, async ({ fetch, script }) => {
        const response = await fetch(script(plan).url, init);
        return [await read(response), responseInfoOf(response)];
      });
    }
  }
  same('json() of a response and its clone', async ({ fetch, script }) => {
    const response = await fetch(script({ steps: [{ text: '{"a":["é"]}' }] }).url);
    return [await response.clone().json(), response.bodyUsed, await response.json(), response.bodyUsed];
  });
  same('a blob that is read after its clone was read and the request aborted', async ({ fetch, script }) => {
    const controller = new AbortController();
    const response = await fetch(script({ steps: [{ text: 'kept' }] }).url, { signal: controller.signal });
    const twin = response.clone();
    const blob = await response.blob();
    await twin.text();
    controller.abort();
    return (await asDataUrl(blob)).split(',').pop();
  });
  same('formData() of a URL-encoded response', async ({ fetch, script }) => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const endpoint = script({ headers, steps: [{ text: 'a=b+c&a=%C3%A9' }] });
    return (await (await fetch(endpoint.url)).formData()).getAll('a');
  });
}

function redirects({ same, bothFail, ios }) {
  const via = (origin, status, to) => `${origin}/redirect?status=${status}&to=${encodeURIComponent(to)}`;
  for (const status of [301, 302, 303, 307, 308]) {
    for (const [kind, body] of Object.entries({ string: 'a', blob: new Blob(['a']) })) {
      same(`a POST of a ${kind} through a ${status}`, async ({ fetch, origin }) => {
        const response = await fetch(via(origin, status, '/echo?moved'), { method: 'POST', body });
        const { method, text } = await response.json();
        return [response.url, method, text];
      });
    }
  }
  same('Authorization through a redirect, within an origin and out of it', ({ fetch, origin, otherOrigin }) =>
    Promise.all(
      [origin, otherOrigin].map(async (target) => {
        const response = await fetch(via(origin, 302, `${target}/echo`), { headers: { Authorization: 'a' } });
        return (await response.json()).headers.authorization;
      }),
    ),
  );
  // On iOS the limit is NSURLSession's, which is a stub.
  if (ios) return;
  bothFail('a chain of too many redirects', ({ fetch, origin }) => {
    const chain = Array.from({ length: 21 }).reduce((to) => `/redirect?to=${to}`, '/echo');
    return fetch(origin + chain);
  });
}

function state({ same }) {
  const modes = [
    [undefined, undefined],
    ['include', 'same-origin'],
    ['omit', 'include'],
    ['include', 'omit'],
  ];
  for (const [setting, sending] of modes) {
    same(
      `a cookie that is set with credentials ${setting} and sent with ${sending}`,
      async ({ fetch, script, echo }) => {
        const endpoint = script({ headers: { 'set-cookie': ['a=1; Path=/; HttpOnly', 'b=2; Max-Age=60'] } });
        const response = await fetch(endpoint.url, { credentials: setting });
        return [response.headers.get('set-cookie'), (await echo({ credentials: sending })).headers.cookie];
      },
    );
  }
  same("the app's Cookie header beside the jar's", async ({ fetch, script, echo }) => {
    await fetch(script({ headers: { 'set-cookie': 'a=1' } }).url);
    return (await echo({ headers: { Cookie: 'mine=1' } })).headers.cookie;
  });
  for (const cache of [undefined, 'default', 'no-store', 'no-cache', 'force-cache']) {
    same(`a cacheable response, fetched again with cache ${cache}`, async ({ fetch, script }) => {
      const endpoint = script({ headers: { 'cache-control': 'max-age=600' }, steps: [{ text: 'kept' }] });
      await (await fetch(endpoint.url)).text();
      return [await (await fetch(endpoint.url, { cache })).text(), (await endpoint.state()).requests];
    });
  }
  for (const [name, plan] of Object.entries({ gzipped: { gzip: 'whole', steps: [{ text: 'é' }] }, empty: {} })) {
    same(`a response from the cache that is ${name}, whole and as events`, async ({ fetch, script }) => {
      const endpoint = script({ headers: { 'cache-control': 'max-age=600', 'content-type': 'text/plain' }, ...plan });
      const texts = [];
      for (const Accept of ['*/*', '*/*', 'text/event-stream']) {
        texts.push(await (await fetch(endpoint.url, { headers: { Accept } })).text());
      }
      return [texts, (await endpoint.state()).requests];
    });
  }
}

function failures({ bothFail }) {
  bothFail('a request that is hung up on', ({ fetch, origin }) => fetch(`${origin}/hang-up`));
  bothFail('a body that is cut short', async ({ fetch, script }) => {
    const endpoint = script({ headers: { 'content-length': 10 }, steps: [{ text: 'a' }, { cut: true }] });
    return (await fetch(endpoint.url)).text();
  });
  bothFail('a body that is marked as gzip and is not', async ({ fetch, script }) => {
    const endpoint = script({ headers: { 'content-encoding': 'gzip' }, steps: [{ text: 'not compressed at all' }] });
    return (await fetch(endpoint.url)).text();
  });
  for (const [when, plan] of [
    ['before the headers', { hold: true }],
    ['in mid-body', { steps: [{ text: 'a' }, GATE] }],
  ]) {
    bothFail(
      `a request that is aborted ${when}`,
      async ({ fetch, script }) => {
        const [endpoint, controller] = [script(plan), new AbortController()];
        const outcome = fetch(endpoint.url, { signal: controller.signal }).then((response) => response.text());
        await endpoint.saw('requests');
        controller.abort();
        return outcome;
      },
      'AbortError',
    );
  }
  bothFail('a file that is not there', ({ fetch }) => fetch('file:///missing'));
}

function localUrls({ same, ios }) {
  for (const url of ['file:///compared/b.png', `${ios ? 'ph' : 'content'}://media/4`, 'file:///compared/no-type']) {
    device.files.set(url, unhex('89504e4700ff'));
    for (const [reader, read] of readersOf(ios)) {
      same(`${reader}() of ${url}`, async ({ fetch }) => {
        const response = await fetch(url);
        return [await read(response), response.url, responseInfoOf(response)];
      });
    }
    same(`the name and type of the blob of ${url}`, async ({ fetch }) => {
      const { data, type } = await (await fetch(url)).blob();
      return [data.name, type];
    });
  }
}

export default function receiving(checks) {
  for (const cases of [bodies, redirects, state, failures, localUrls]) cases(checks);
}
