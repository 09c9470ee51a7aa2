// Where this fetch follows the standard and React Native's built-in one does not. Both outcomes are spelled out.
import { unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { formOf } from './differential-sending.js';

const FAILS = 'rejects with TypeError';
export const HANGS = 'never settles';
const PHOTO = 'file:///compared/c.png';

export default function departures({ compare, ios }) {
  device.files.set(PHOTO, unhex('89'));
  const sends = (name, expected, init, pick) => compare(name, expected, async ({ echo }) => pick(await echo(init)));
  const post = (body) => ({ method: 'POST', body });
  const text = (seen) => seen.text;
  const method = (seen) => seen.method;

  sends('URLSearchParams are sent', { builtIn: '', ours: 'a=b+c' }, post(new URLSearchParams({ a: 'b c' })), text);
  sends('any other object is sent as its string', { builtIn: '', ours: '[object Object]' }, post({ a: 1 }), text);
  sends('an empty form is sent', { builtIn: FAILS, ours: 'POST', ios: { builtIn: 'POST' } }, post(formOf()), method);
  sends(
    "a form of strings has none of OkHttp's headers in its parts",
    { builtIn: true, ours: false, ios: { builtIn: false } },
    post(formOf(['a', 'b'])),
    (seen) => /^Content-Length: 1\r$/m.test(seen.text),
  );
  sends(
    "a list of header pairs does not send the list's length",
    { builtIn: ['1, 2', '2'], ours: ['1, 2', undefined] },
    {
      headers: [
        ['X-A', '1'],
        ['x-a', '2'],
      ],
    },
    (seen) => [seen.headers['x-a'], seen.headers.length],
  );
  sends(
    'no-store tells caches so',
    { builtIn: undefined, ours: 'no-cache' },
    { cache: 'no-store' },
    (seen) => seen.headers['cache-control'],
  );

  for (const [name, spell] of Object.entries({
    'an upper-case scheme': (url) => url.replace('http', 'HTTP'),
    'a space before it': (url) => ` ${url}`,
  })) {
    const onIos = { builtIn: name.includes('space') ? FAILS : '/echo' };
    compare(`a URL can have ${name}`, { builtIn: FAILS, ours: '/echo', ios: onIos }, async ({ fetch, origin }) => {
      return (await (await fetch(spell(`${origin}/echo`))).json()).url;
    });
  }

  const reads = (name, expected, plan, read) =>
    compare(name, expected, async ({ fetch, script }) => read(await fetch(script(plan).url)));
  const asText = (response) => response.text();
  const of = (hex) => ({ steps: [{ hex }] });
  reads(
    'text() drops a byte-order mark',
    { builtIn: '\ufeffA', ours: 'A', ios: { builtIn: 'A' } },
    of('efbbbf41'),
    asText,
  );
  const replaced = 'A\ufffd';
  reads(
    'text() replaces what is not UTF-8',
    { builtIn: replaced, ours: replaced, ios: { builtIn: null } },
    of('41ff'),
    asText,
  );
  reads('a 205 has no body', { builtIn: 'a', ours: '' }, { status: 205, steps: [{ text: 'a' }] }, asText);
  reads(
    "a blob has its response's type",
    { builtIn: '', ours: 'image/png', ios: { builtIn: 'image/png' } },
    { headers: { 'content-type': 'image/png' }, steps: [{ hex: '89' }] },
    async (response) => (await response.blob()).type,
  );

  // The stub of NSURLSession has no cache.
  compare('reload passes the cache by', { builtIn: 1, ours: 2, ios: { builtIn: 2 } }, async ({ fetch, script }) => {
    const endpoint = script({ headers: { 'cache-control': 'max-age=600' }, steps: [{ text: 'kept' }] });
    for (const cache of ['default', 'reload']) await (await fetch(endpoint.url, { cache })).text();
    return (await endpoint.state()).requests;
  });

  compare('a manual redirect is not passed off as a success', { builtIn: 200, ours: 0 }, async ({ fetch, origin }) => {
    return (await fetch(`${origin}/redirect?to=/echo`, { redirect: 'manual' })).status;
  });

  const related = 'multipart/related';
  sends(
    "a form keeps the app's multipart type",
    { builtIn: related, ours: related, ios: { builtIn: 'multipart/form-data' } },
    { ...post(formOf(['f', { uri: PHOTO, name: 'c.png', type: 'image/png' }])), headers: { 'Content-Type': related } },
    (seen) => seen.headers['content-type'].split(';')[0],
  );

  const refused = { builtIn: FAILS, ours: FAILS, ios: { builtIn: HANGS } };
  compare('an unknown scheme fails', refused, ({ fetch }) => fetch('gopher://127.0.0.1/'));
  sends(
    'a form with a missing file fails',
    refused,
    post(formOf(['f', { uri: 'file:///missing', type: 'a/b' }])),
    text,
  );
  if (ios) {
    const names = { headers: { 'X-Name': 'файл' } };
    sends('a header value above U+00FF fails', { builtIn: FAILS, ours: FAILS }, names, method);
    const token = { headers: { Authorization: 'Bearer t\n' } };
    sends(
      'a header value is trimmed',
      { builtIn: FAILS, ours: 'Bearer t' },
      token,
      (seen) => seen.headers.authorization,
    );
  }

  // Android can read a file only once.
  const again = { builtIn: FAILS, ours: FAILS, ios: { builtIn: 200, ours: 200 } };
  compare('a file is sent again after a 307 only on iOS', again, async ({ fetch, origin }) => {
    const form = formOf(['f', { uri: PHOTO, name: 'c.png', type: 'image/png' }]);
    return (await fetch(`${origin}/redirect?status=307&to=/echo`, post(form))).status;
  });
}
