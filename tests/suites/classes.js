// Headers, Request and Response against the text of the Fetch and WebIDL standards.
import { equal, ok, rejects, throws } from '../support/harness.js';

const URL_A = 'http://a.test/path';

export default function classes(test, { rill: { Headers, Request, Response }, browser, reactNative }) {
  const instances = () => ({
    Headers: new Headers({ a: 'b' }),
    Request: new Request(URL_A),
    Response: new Response('x'),
  });

  test('interfaces have their names and tags, and show no internals', () => {
    for (const [name, value] of Object.entries(instances())) {
      equal(
        [value.constructor.name, String(value), Reflect.ownKeys(value), JSON.stringify(value)],
        [name, `[object ${name}]`, [], '{}'],
      );
    }
    ok(Object.keys(Response.prototype).includes('text') && Object.keys(Response).includes('json'));
    throws(() => Headers());
    throws(() => Headers.prototype.get.call({}, 'a'));
    throws(() => Object.getOwnPropertyDescriptor(Request.prototype, 'bodyUsed').get.call(new Response()));
  });

  test('attributes are read-only and keep their identity', () => {
    const { Request: request, Response: response } = instances();
    equal(
      ['url', 'method', 'headers', 'body', 'signal'].map((name) => Reflect.set(request, name, 'x')),
      Array(5).fill(false),
    );
    ok(request.headers === request.headers && request.signal === request.signal && response.body === response.body);
  });

  test('they can be subclassed', async () => {
    class Mine extends Response {
      twice() {
        return this.status * 2;
      }
    }
    const mine = new Mine('body', { status: 201 });
    equal(
      [mine.twice(), mine instanceof Response, mine.clone() instanceof Mine, await mine.text()],
      [402, true, false, 'body'],
    );
  });

  test('Headers converts sequences and records', () => {
    equal(
      Array.from(
        new Headers(
          new Map([
            ['B', 1],
            ['a', null],
          ]),
        ),
      ),
      [
        ['a', 'null'],
        ['b', '1'],
      ],
    );
    const record = Object.create(
      { inherited: 'x' },
      { hidden: { value: 'x' }, shown: { value: ['y', 'z'], enumerable: true } },
    );
    equal(Array.from(new Headers(record)), [['shown', 'y,z']]);
    const custom = new Headers({ a: 'b' });
    custom[Symbol.iterator] = () => [['c', 'd']][Symbol.iterator]();
    equal(Array.from(new Headers(custom)), [['c', 'd']]);
    for (const init of [null, 1, 'a', ['ab'], [['a']], [['a', 'b', 'c']], { [Symbol('s')]: 'x' }, { a: Symbol('s') }])
      throws(() => new Headers(init));
    throws(() => new Headers().append('a'));
  });

  test(`Headers ${reactNative ? 'takes' : 'refuses'} a character above U+00FF`, () => {
    if (reactNative) return equal(new Headers({ a: 'Ā' }).get('a'), 'Ā');
    throws(
      () =>
        new Headers({
          a: 'Ā',
          get b() {
            throw new RangeError('read too far');
          },
        }),
      'TypeError',
      /"a"/,
    );
    throws(() => new Headers().set('x-name', 'Ā'), 'TypeError', /x-name/);
  });

  test('Headers validates, normalises and combines', () => {
    const headers = new Headers([
      ['A', ' \t1\r\n'],
      ['a', ''],
      ['b', '\u00a0é\v'],
    ]);
    equal([headers.get('a'), headers.get('B')], ['1, ', '\u00a0é\v']);
    for (const name of ['', 'a b', 'a:', 'é', '\u212a', 'a\n'])
      throws(() => headers.has(name), 'TypeError', /header name/);
    for (const value of ['a\rb', 'a\nb', '\0']) throws(() => headers.set('x-name', value), 'TypeError', /x-name/);
  });

  test('Headers keeps each Set-Cookie apart', () => {
    const headers = new Headers([
      ['set-cookie', 'b=1'],
      ['z', '1'],
      ['Set-Cookie', 'a=1, 2'],
    ]);
    equal(
      [headers.getSetCookie(), headers.get('set-cookie'), Array.from(headers.keys())],
      [['b=1', 'a=1, 2'], 'b=1, a=1, 2', ['set-cookie', 'set-cookie', 'z']],
    );
    const copy = new Headers(headers);
    headers.set('set-cookie', 'c=1');
    copy.append('set-cookie', 'd=1');
    equal([headers.getSetCookie(), copy.getSetCookie().length], [['c=1'], 3]);
    headers.delete('set-cookie');
    equal(headers.getSetCookie(), []);
  });

  test('Headers iterators are sorted and live', () => {
    const headers = new Headers({ d: '4', b: '2', c: '3' });
    const iterator = headers.entries();
    iterator.next().value[1] = 'changed';
    headers.delete('c');
    headers.append('e', '5');
    equal(
      [Array.from(iterator), headers.get('b'), String(iterator)],
      [
        [
          ['d', '4'],
          ['e', '5'],
        ],
        '2',
        '[object Headers Iterator]',
      ],
    );
    const seen = [];
    headers.forEach(function (value, name, owner) {
      this.push([name, value, owner === headers]);
    }, seen);
    equal(seen[0], ['b', '2', true]);
  });

  test(`forbidden names ${browser ? 'are dropped' : 'are allowed'}`, () => {
    const forbidden = { cookie: 'a', 'sec-x': 'a', 'x-http-method': 'get, TRACE', 'x-method-override': '"trace"' };
    equal(
      Array.from(new Request(URL_A, { headers: forbidden }).headers.keys()),
      browser ? ['x-method-override'] : Object.keys(forbidden),
    );
    equal(new Response(null, { headers: { 'set-cookie': 'a' } }).headers.has('set-cookie'), !browser);
    const noCors = new Request(URL_A, {
      mode: 'no-cors',
      headers: { accept: 'a', 'content-type': 'application/json', x: 'a' },
    });
    noCors.headers.append('accept', 'a'.repeat(127));
    equal([noCors.headers.get('accept').length, Array.from(noCors.headers).length], browser ? [1, 1] : [130, 3]);
  });

  test('Request has the defaults, and inherits from its input', () => {
    const names = [
      'method',
      'mode',
      'credentials',
      'cache',
      'redirect',
      'referrer',
      'referrerPolicy',
      'integrity',
      'keepalive',
      'destination',
      'duplex',
      'body',
    ];
    const read = (request) => names.map((name) => request[name]);
    equal(read(new Request(URL_A)), [
      'GET',
      'cors',
      'same-origin',
      'default',
      'follow',
      'about:client',
      '',
      '',
      false,
      '',
      'half',
      null,
    ]);
    const first = new Request(URL_A, {
      method: 'patch',
      credentials: 'omit',
      referrer: '',
      referrerPolicy: 'origin',
      integrity: 'a|b',
      keepalive: 1,
    });
    equal(read(new Request(first)), [
      'patch',
      'cors',
      'omit',
      'default',
      'follow',
      '',
      'origin',
      'a|b',
      true,
      '',
      'half',
      null,
    ]);
    equal(read(new Request(first, { cache: 'reload' })).slice(2, 7), ['omit', 'reload', 'follow', 'about:client', '']);
  });

  test('Request refuses what the standard refuses', () => {
    const stream = () => new ReadableStream();
    for (const init of [
      { method: 'TRACE' },
      { mode: 'navigate' },
      { cache: 'only-if-cached' },
      { window: {} },
      { mode: 'no-cors', method: 'PUT' },
      { body: 'x' },
      { method: 'HEAD', body: 'x' },
      { signal: {} },
      // Expo's own fetch takes a stream with no duplex.
      ...(reactNative ? [] : [{ method: 'POST', body: stream() }]),
      { method: 'POST', body: stream(), duplex: 'half', keepalive: true },
      { method: 'POST', body: stream(), duplex: 'half', mode: 'no-cors' },
    ])
      throws(() => new Request(URL_A, init));
    throws(() => new Request());
    // React Native's own fetch ignores these, and so does ours there.
    if (reactNative) return;
    for (const init of [{ method: '' }, { mode: null }, { duplex: 'full' }, { priority: 'x' }, { headers: null }]) {
      throws(() => new Request(URL_A, init));
    }
    throws(
      () => new Request(URL_A, { redirect: 'sometimes' }),
      'TypeError',
      /redirect must be one of "follow", "error", "manual", not "sometimes"/,
    );
  });

  test(reactNative ? 'Request leaves its URL as given' : 'Request parses its URL', () => {
    const odd = 'HTTP://A.test:80/a/../b c?d#e';
    equal(new Request(odd).url, reactNative ? odd : 'http://a.test/b%20c?d#e');
    if (!reactNative) for (const url of ['http://', 'http://user:pass@a.test/']) throws(() => new Request(url));
  });

  test('Request takes the body of its input, unless it fails or has its own', async () => {
    const first = new Request(URL_A, { method: 'POST', body: 'one' });
    throws(() => new Request(first, { method: 'GET' }));
    equal([await new Request(first, { body: 'two' }).text(), first.bodyUsed], ['two', false]);
    const second = new Request(first);
    equal(
      [first.bodyUsed, await second.text(), second.headers.get('content-type')],
      [true, 'one', 'text/plain;charset=UTF-8'],
    );
    throws(() => new Request(first));
  });

  test('a stream that has moved to another Request still passes its failure on', async () => {
    const body = new ReadableStream({ start: (controller) => controller.error(new RangeError('mine')) });
    await rejects(
      new Request(new Request(URL_A, { method: 'POST', body, duplex: 'half' })).body.getReader().closed,
      'RangeError',
    );
  });

  test('the signal of a Request follows the given one', () => {
    const controller = new AbortController();
    const request = new Request(URL_A, { signal: controller.signal });
    const [late, free] = [request.clone(), new Request(request, { signal: null })];
    let events = 0;
    request.signal.addEventListener('abort', () => events++);
    controller.abort('why');
    equal(
      [request.signal === controller.signal, events, late.signal.aborted, free.signal.aborted],
      [false, 1, true, false],
    );
    equal(late.signal.reason, controller.signal.reason);
  });

  test('Response keeps the status rules', () => {
    const { status, ok: success, statusText, type, url, redirected, body } = new Response();
    equal([status, success, statusText, type, url, redirected, body], [200, true, '', 'default', '', false, null]);
    equal(
      [new Response(null, { status: '299.9' }).ok, new Response(null, { status: 65536 + 404 }).status],
      [true, 404],
    );
    for (const bad of [0, 199, 600, null]) throws(() => new Response(null, { status: bad }), 'RangeError');
    for (const empty of [204, 205, 304]) throws(() => new Response('', { status: empty }));
    for (const text of ['a\n', 'Ā']) throws(() => new Response(null, { statusText: text }));
  });

  test('Response.error, redirect and json', async () => {
    const [error, redirect, json] = [
      Response.error(),
      Response.redirect(URL_A, 307),
      Response.json({ a: 'é' }, { status: 201 }),
    ];
    equal([error.type, error.status, redirect.status, redirect.headers.get('location')], ['error', 0, 307, URL_A]);
    for (const response of [error, redirect, redirect.clone()])
      throws(() => response.headers.delete('a'), 'TypeError', /immutable/);
    throws(() => Response.redirect(URL_A, 200), 'RangeError');
    throws(() => Response.redirect(reactNative ? 'http://a.test/\r\nb: c' : 'http://'));
    equal([json.status, json.headers.get('content-type'), await json.json()], [201, 'application/json', { a: 'é' }]);
    equal(Response.json(1, { headers: { 'content-type': 'a/b' } }).headers.get('content-type'), 'a/b');
    for (const data of [undefined, Symbol('s')]) throws(() => Response.json(data));
  });
}
