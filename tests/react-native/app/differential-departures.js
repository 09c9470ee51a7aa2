// Where this fetch follows the standard and React Native's built-in one does not. Both outcomes are spelled out.
import { unhex } from '../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { formOf } from './differential-sending.js';

const FAILS = 'rejects with TypeError';
const PHOTO = 'file:///compared/c.png';

export default function departures({ compare }) {
  device.files.set(PHOTO, unhex('89'));
  const sends = (name, expected, init, pick) => compare(name, expected, async ({ echo }) => pick(await echo(init)));
  const post = (body) => ({ method: 'POST', body });
  const text = (seen) => seen.text;
  const method = (seen) => seen.method;

  sends('URLSearchParams are sent', { builtIn: '', ours: 'a=b+c' }, post(new URLSearchParams({ a: 'b c' })), text);
  sends('any other object is sent as its string', { builtIn: '', ours: '[object Object]' }, post({ a: 1 }), text);
  sends('an empty form is sent', { builtIn: FAILS, ours: 'POST' }, post(formOf()), method);
  sends(
    "a form of strings has none of OkHttp's headers in its parts",
    { builtIn: true, ours: false },
    post(formOf(['a', 'b'])),
    (seen) => /^Content-Length: 1\r$/m.test(seen.text),
  );
  sends(
    "a list of header pairs does not send the list's length",
    { builtIn: ['1, 2', '2'], ours: ['1, 2', undefined] },
    { headers: [['X-A', '1'], ['x-a', '2']] },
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
    compare(`a URL can have ${name}`, { builtIn: FAILS, ours: '/echo' }, async ({ fetch, origin }) => {
      return (await (await fetch(spell(`${origin}/echo`))).json()).url;
    });
  }

  const reads = (name, expected, plan, read) =>
    compare(name, expected, async ({ fetch, script }) => read(await fetch(script(plan).url)));
  const asText = (response) => response.text();
  reads('text() drops a byte-order mark', { builtIn: '\ufeffA', ours: 'A' }, { steps: [{ hex: 'efbbbf41' }] }, asText);
  reads('a 205 has no body', { builtIn: 'a', ours: '' }, { status: 205, steps: [{ text: 'a' }] }, asText);
  reads(
    "a blob has its reply's type",
    { builtIn: '', ours: 'image/png' },
    { headers: { 'content-type': 'image/png' }, steps: [{ hex: '89' }] },
    async (response) => (await response.blob()).type,
  );

  compare('reload passes the cache by', { builtIn: 1, ours: 2 }, async ({ fetch, script }) => {
    const reply = script({ headers: { 'cache-control': 'max-age=600' }, steps: [{ text: 'kept' }] });
    for (const cache of ['default', 'reload']) await (await fetch(reply.url, { cache })).text();
    return (await reply.state()).requests;
  });

  compare('a manual redirect is not passed off as a success', { builtIn: 200, ours: 0 }, async ({ fetch, origin }) => {
    return (await fetch(`${origin}/redirect?to=/echo`, { redirect: 'manual' })).status;
  });

  // The native side can read a file only once.
  compare('a file cannot be sent again after a 307', { builtIn: FAILS, ours: FAILS }, async ({ fetch, origin }) => {
    const form = formOf(['f', { uri: PHOTO, name: 'c.png', type: 'image/png' }]);
    return (await fetch(`${origin}/redirect?status=307&to=/echo`, post(form))).status;
  });
}
