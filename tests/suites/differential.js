// The same random operations on these classes and on Chromium's own.
import { equal, ok, random, streamOf } from '../support/harness.js';

const NAMES = [
  'a',
  'A',
  'b',
  'Accept',
  'content-type',
  'Content-Language',
  'cookie',
  'Set-Cookie',
  'sec-a',
  'x-http-method',
  'range',
  '',
  'a b',
  'é',
  7,
  null,
];
const VALUES = [
  '1',
  ' 2 ',
  '',
  'a\nb',
  '\ta\r\n',
  'é',
  'Ā',
  '\0',
  'text/plain',
  'Text/Plain; a=b',
  'a/b',
  'TRACE',
  'a,b',
  '"',
  undefined,
  5,
  'x'.repeat(100),
];
const URLS = [
  '/a?b#c',
  'http://a.test/é x',
  'HTTP://A.test:80/./b',
  '',
  '//b.test',
  'http://u:p@a.test',
  'http://',
  'data:,a',
  'http://[::1',
];
const MEMBERS = {
  method: ['GET', 'post', 'POST', 'POST', 'Put', 'patch', 'HEAD', 'TRACK', 'a b', null],
  mode: ['cors', 'no-cors', 'same-origin', 'navigate', 'x'],
  credentials: ['omit', 'include', 'same-origin', null],
  cache: ['no-store', 'reload', 'force-cache', 'only-if-cached', 'x'],
  redirect: ['follow', 'error', 'manual', ''],
  referrer: ['', '/from', 'about:client', 'http://other.test/', 'http://'],
  referrerPolicy: ['', 'origin', 'no-referrer', 'x'],
  integrity: ['', 'sha256-a', 5],
  keepalive: [true, 0, null],
  priority: ['high', 'x'],
  duplex: ['half', 'half', 'full'],
  signal: [null, 5],
};
const ATTRIBUTES = [
  'url',
  'method',
  'mode',
  'credentials',
  'cache',
  'redirect',
  'referrer',
  'referrerPolicy',
  'integrity',
  'keepalive',
  'status',
  'statusText',
  'ok',
  'type',
  'redirected',
  'bodyUsed',
];

const outcome = (action) => {
  try {
    return action();
  } catch (error) {
    return `threw ${error.name}`;
  }
};

const describe = (message) =>
  typeof message === 'string'
    ? message
    : [ATTRIBUTES.map((name) => message[name]), Array.from(message.headers), message.body?.locked];

function headerOperations({ Headers, Request, Response }, { below, pick, times }) {
  const pairs = times(2, () => [pick(NAMES), pick(VALUES)]);
  const init = pick([pairs, Object.fromEntries(pairs), undefined]);
  const headers = outcome(
    pick([
      () => new Headers(init),
      () => new Request('/', { headers: init }).headers,
      () => new Request('/', { headers: init, mode: 'no-cors' }).headers,
      () => new Response(null, { headers: init }).headers,
      () => Response.error().headers,
    ]),
  );
  if (typeof headers === 'string') return [headers];
  // The standard's iterator keeps its index and sees every change. Chromium's does too.
  const iterator = headers.entries();
  return times(12, () => {
    const [method, parameters] = [
      pick(['append', 'append', 'set', 'delete', 'get', 'has', 'getSetCookie']),
      [pick(NAMES), pick(VALUES)],
    ];
    return [
      method,
      parameters,
      outcome(() => headers[method](...parameters)),
      Array.from(headers),
      below(3) === 0 && iterator.next().value,
    ];
  });
}

const bodyOf = ({ pick }) =>
  pick([
    () => null,
    () => '',
    () => '\ufeff{"a":1}',
    () => 'a=1&b=%zz+é\ud800',
    () => 12,
    () => ({}),
    () => new Uint16Array([0x7b, 0xff00]).subarray(1),
    () => new URLSearchParams({ 'a b': 'é' }),
    () => new Blob(['[1]'], { type: 'a/b' }),
    () => streamOf(new Uint8Array([49]), new Uint8Array([50])),
  ])();

function requestOperations({ Request }, generator) {
  const { below, pick, times } = generator;
  const init = () => {
    const members = Object.fromEntries(
      times(3, () => pick(Object.keys(MEMBERS))).map((name) => [name, pick(MEMBERS[name])]),
    );
    if (below(3) === 0) members.headers = [[pick(NAMES), pick(VALUES)]];
    if (below(3) === 0) Object.assign(members, { method: 'POST', body: bodyOf(generator) });
    return members;
  };
  const [url, first, second] = [pick(URLS), init(), init()];
  const request = outcome(() => new Request(url, first));
  // The options are logged as JSON, since each side has its own Blob or FormData in them.
  const log = [url, JSON.stringify(first), JSON.stringify(second), describe(request)];
  if (typeof request === 'string') return log;
  return [...log, describe(outcome(() => request.clone())), describe(outcome(() => new Request(request, second)))];
}

function responseOperations({ Response }, generator) {
  const { pick } = generator;
  const status = pick([undefined, 200, 204, 299, 302, 304, 308, 599, 600, 199, '404', -1, NaN]);
  const init = {
    status,
    statusText: pick([undefined, 'OK', 'é', '\n', 'Ā', null]),
    headers: pick([undefined, [[pick(NAMES), pick(VALUES)]]]),
  };
  const [body, url, data] = [bodyOf(generator), pick(URLS), pick([1, 'a', undefined, { a: [null] }, 1n])];
  const make = pick([
    () => new Response(body, init),
    () => Response.json(data, init),
    () => Response.redirect(url, status),
  ]);
  return [init, url, describe(outcome(make))];
}

async function bodyOperations({ Response }, generator) {
  const { pick, below } = generator;
  const response = new Response(bodyOf(generator));
  const simplify = async (value) =>
    value instanceof Blob
      ? ['blob', await value.text()]
      : value instanceof ArrayBuffer
        ? Array.from(new Uint8Array(value))
        : value instanceof FormData
          ? Array.from(value)
          : value;
  let reader;
  const steps = {
    ...Object.fromEntries(
      ['text', 'json', 'bytes', 'arrayBuffer', 'blob', 'formData'].map((name) => [
        name,
        () => response[name]().then(simplify),
      ]),
    ),
    clone: () => response.clone().text(),
    getReader: () => void (reader = response.body?.getReader()),
    releaseLock: () => reader?.releaseLock(),
    read: () => reader?.read().then(() => 'read'),
    cancel: () => response.body?.cancel(),
    pipeTo: () => response.body?.pipeTo(new WritableStream()),
    wrap: () => new Response(response.body).status,
  };
  const log = [];
  for (let count = 1 + below(4); count > 0; count--) {
    const name = pick(Object.keys(steps));
    const result = await Promise.resolve(outcome(steps[name])).catch((error) => `rejected ${error.name}`);
    log.push([name, result, response.bodyUsed, response.body?.locked]);
  }
  return log;
}

export default function differential(test, { rill, host }) {
  for (const operations of [headerOperations, requestOperations, responseOperations, bodyOperations]) {
    test(`${operations.name} agree with the browser's`, async () => {
      const differences = [];
      for (let seed = 1; seed <= 1500; seed++) {
        const [ours, theirs] = [await operations(rill, random(seed)), await operations(host, random(seed))];
        const index = theirs.findIndex((step, at) => outcome(() => equal(ours[at], step)));
        if (index >= 0)
          differences.push(
            `seed ${seed} step ${index}: ${JSON.stringify([theirs.slice(0, index + 1), 'ours', ours[index]])}`,
          );
      }
      ok(differences.length === 0, `${differences.length} differ\n${differences.slice(0, 7).join('\n')}`);
    });
  }
}
