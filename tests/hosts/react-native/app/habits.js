// What apps pass to React Native's built-in fetch, and read from it, beyond the standard.
import urls from '../../../suites/relative-urls.json';
import { client } from '../../../support/client.js';
import { equal } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

export default function habits(test, context) {
  const { fetch, origin } = context;
  const { script, echo } = client(context);

  test('options that the built-in fetch ignores are ignored', async () => {
    const odd = [{ credentials: true }, { cache: false }, { mode: null }, { headers: null }, { method: '' }];
    for (const init of [...odd, { credentials: 'true' }, { redirect: null }, { integrity: null }]) {
      const { method, url } = await echo(init);
      equal([method, url, device.sent[device.sent.length - 1].withCredentials], ['GET', '/echo', true]);
    }
    const request = new Request(new Request(origin, { credentials: 'omit' }), { credentials: false });
    equal(request.credentials, 'omit');
  });

  test('headers.map has the headers by their lower-case names', async () => {
    const { headers } = await fetch(script({ headers: { 'X-Two': ['a', 'b'] } }).url);
    equal([headers.map['x-two'], new Headers({ A: '1' }).map], ['a, b', { a: '1' }]);
  });

  test('a relative URL resolves against location, where there is one', async () => {
    // `crates/http/tests/origin.rs` runs the resolver of resume and download on the same table.
    const { base, resolved } = urls;
    equal(new Request('/api').url, '/api');
    try {
      globalThis.location = { href: base };
      for (const [given, expected] of Object.entries(resolved)) equal(new Request(given).url, expected);
      globalThis.location = { href: origin };
      equal((await (await fetch('echo')).json()).url, '/echo');
    } finally {
      delete globalThis.location;
    }
  });
}
