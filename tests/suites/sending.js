// What every transport must do with a request and its options.
import { client } from '../support/client.js';
import { equal, hex, ok, pattern, rejects, streamOf, unhex } from '../support/harness.js';

export default function sending(test, context) {
  const { fetch, origin, transport, rill } = context;
  const { echo, script } = client(context);
  const post = (body, init) => echo({ method: 'POST', body, ...init });

  test('sends the method and headers', async () => {
    const { method, headers } = await echo({
      method: 'put',
      headers: [
        ['X-A', '1'],
        ['x-a', '2'],
        ['Authorization', 'Bearer t'],
      ],
    });
    equal([method, headers['x-a'], headers.authorization], ['PUT', '1, 2', 'Bearer t']);
  });

  test('sends each kind of body with its type', async () => {
    const cases = [
      ['é\ud800', 'c3a9efbfbd', 'text/plain;charset=UTF-8'],
      ['', '', 'text/plain;charset=UTF-8'],
      [new URLSearchParams({ a: 'b c' }), '613d622b63', 'application/x-www-form-urlencoded;charset=UTF-8'],
      [new Blob(['hi'], { type: 'text/x-hi' }), '6869', 'text/x-hi'],
    ];
    for (const [body, digits, type] of cases) {
      const seen = await post(body);
      equal([seen.hex, seen.headers['content-type']], [digits, type]);
    }
  });

  test('leaves the Content-Type of a string as it was given', async () => {
    const type = 'application/json; charset=utf-8';
    equal((await post('{}', { headers: { 'content-type': type } })).headers['content-type'], type);
  });

  test('sends only the range of a typed array, as it was at the call', async () => {
    const bytes = unhex('00ff80010203');
    const sent = [post(bytes.subarray(1, 4)), post(new DataView(bytes.buffer, 4)), post(bytes.buffer)];
    bytes.fill(9);
    equal(
      (await Promise.all(sent)).map((seen) => seen.hex),
      ['ff8001', '0203', '00ff80010203'],
    );
  });

  test('sends a stream', async () => {
    equal((await post(streamOf(unhex('00ff'), unhex('80')), { duplex: 'half' })).hex, '00ff80');
    if (context.reactNative) equal((await post(streamOf(unhex('00ff')))).hex, '00ff');
    await rejects(post(streamOf('text'), { duplex: 'half' }));
  });

  test('cancels a request stream on abort', async () => {
    const controller = new AbortController();
    let outcome;
    await new Promise((cancel) => {
      outcome = rejects(
        post(new ReadableStream({ cancel }), { duplex: 'half', signal: controller.signal }),
        'AbortError',
      );
      controller.abort();
    });
    await outcome;
  });

  test('sends a form, with names as text', async () => {
    const form = new FormData();
    form.append('a"\r\nb', 'line\nnext');
    form.append('file', new File(['contents'], 'x"y.txt', { type: 'text/x-file' }));
    const { text, headers } = await post(form);
    const boundary = /^multipart\/form-data; boundary=(.+)$/.exec(headers['content-type'])[1];
    equal(text.split(boundary).join('B').split('\r\n'), [
      '--B',
      'Content-Disposition: form-data; name="a%22%0D%0Ab"',
      '',
      'line',
      'next',
      '--B',
      'Content-Disposition: form-data; name="file"; filename="x%22y.txt"',
      'Content-Type: text/x-file',
      '',
      'contents',
      '--B--',
      '',
    ]);
  });

  test('uses a Request up, and its clone sends the same', async () => {
    const request = new rill.Request(`${origin}/echo`, { method: 'POST', body: pattern(300) });
    const twin = request.clone();
    for (const each of [request, twin]) equal((await (await fetch(each)).json()).hex, hex(pattern(300)));
    ok(request.bodyUsed);
    await rejects(fetch(request), 'TypeError', /already been read/);
  });

  if (context.host) {
    test("takes the host's own Request and Headers", async () => {
      const { Request, Headers } = context.host;
      const request = new Request(`${origin}/echo`, { method: 'POST', body: 'theirs', headers: { 'x-a': '1' } });
      const seen = await (await fetch(request)).json();
      equal([seen.method, seen.text, seen.headers['x-a'], request.bodyUsed], ['POST', 'theirs', '1', true]);
      equal((await (await fetch(new Request(`${origin}/echo`))).json()).method, 'GET');
      equal((await echo({ headers: new Headers({ 'x-b': '2' }) })).headers['x-b'], '2');
    });
  }

  if (transport !== 'react-native') {
    test('sends bytes again after a 307, and keeps the spelling of header names', async () => {
      const request = new rill.Request(`${origin}/redirect?status=307&to=/echo`, {
        method: 'POST',
        body: unhex('00ff'),
        headers: { 'X-Mixed': '1' },
      });
      const seen = await (await fetch(request)).json();
      equal([seen.hex, seen.rawHeaders.includes('X-Mixed')], ['00ff', true]);
    });
  }

  const stamped = (url) => url.replace(/_=\d{13}$/, '_=NOW');

  test(transport === 'host' ? 'leaves cache modes to the host' : 'busts caches for no-store and no-cache', async () => {
    for (const cache of ['no-store', 'no-cache']) {
      const request = new rill.Request(`${origin}/echo?a=%20+b&_=1&x_=2#_=3`, { cache });
      const response = await fetch(request);
      const seen = await response.json();
      equal(stamped(seen.url), transport === 'host' ? '/echo?a=%20+b&_=1&x_=2' : '/echo?a=%20+b&x_=2&_=NOW');
      equal(
        [request.url, response.url, response.redirected],
        [`${origin}/echo?a=%20+b&_=1&x_=2#_=3`, `${origin}/echo?a=%20+b&_=1&x_=2`, false],
      );
      ok(/no-cache|max-age=0/.test(seen.headers['cache-control']));
    }
  });

  test('adds no parameter to a signed URL, to a POST, in other modes or when told not to', async () => {
    for (const query of ['?X-Amz-Signature=a', '?X-Goog-Signature=a', '?sv=1&sig=a', '?Signature=a&Key-Pair-Id=b']) {
      const seen = await echo({ cache: 'no-store' }, query);
      equal([seen.url, seen.headers['cache-control']], [`/echo${query}`, 'no-cache']);
    }
    for (const init of [{ cache: 'no-store', method: 'POST' }, { cache: 'reload' }, {}])
      equal((await echo(init)).url, '/echo');
    const plain = rill.createFetch({ transport, cacheBusting: false });
    equal((await (await plain(`${origin}/echo`, { cache: 'no-store' })).json()).url, '/echo');
  });

  test('follows, refuses or withholds a redirect', async () => {
    const url = `${origin}/redirect?to=/echo`;
    const followed = await fetch(url);
    equal([followed.redirected, followed.url, (await followed.json()).url], [true, `${origin}/echo`, '/echo']);
    await rejects(fetch(url, { redirect: 'error' }));
    const manual = await fetch(url, { redirect: 'manual' });
    const showsRedirects = context.expoFetch || (transport === 'host' && !context.browser);
    equal([manual.type, manual.status], showsRedirects ? ['basic', 302] : ['opaqueredirect', 0]);
    equal((await fetch(`${origin}/a/../echo?é b`, { redirect: 'error' })).redirected, false);
  });

  test(transport === 'host' ? 'checks integrity' : 'refuses integrity', async () => {
    const abc = script({ steps: [{ text: 'abc' }] }).url;
    const right = fetch(abc, { integrity: 'sha256-ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=' });
    if (transport === 'host') equal(await (await right).text(), 'abc');
    else await rejects(right, 'TypeError', /integrity/);
    await rejects(fetch(abc, { integrity: `sha256-${'A'.repeat(43)}=` }).then((response) => response.text()));
  });

  test(
    context.browser ? 'drops forbidden headers' : 'sends Cookie, Origin and User-Agent, and shows Set-Cookie',
    async () => {
      const { headers } = await echo({ headers: { Cookie: 'mine=1', Origin: 'http://app.test', 'User-Agent': 'app' } });
      if (context.browser) return ok(!/mine/.test(headers.cookie) && headers.origin !== 'http://app.test');
      equal([/mine=1/.test(headers.cookie), headers.origin, headers['user-agent']], [true, 'http://app.test', 'app']);
      const cookies = ['a=1; Expires=Wed, 21 Oct 2015 07:28:00 GMT', 'b=2'];
      equal((await fetch(script({ headers: { 'set-cookie': cookies } }).url)).headers.getSetCookie(), cookies);
    },
  );

  test('names a transport that is not there', async () => {
    const missing = transport === 'react-native' ? 'xhr' : 'react-native';
    await rejects(rill.createFetch({ transport: missing })(origin), 'TypeError', new RegExp(missing));
    for (const options of [{ transport: 'pigeon' }, { textStreaming: 'yes' }, { maxUnreadBytes: -1 }]) {
      await rejects(Promise.resolve(options).then(rill.createFetch), 'TypeError', new RegExp(Object.keys(options)[0]));
    }
  });
}
