// Requests to compare: bodies, methods, headers and URLs, as the server sees them.
import { pattern, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

const PHOTO = 'file:///compared/a.png';
const ios = globalThis.__plan.platform === 'ios';
const MEDIA = ios ? 'ph://media/3' : 'content://media/3';
const EMPTY = 'file:///compared/empty';

/** iOS writes the headers of a part in no order, and in lower case. */
function withPlainParts(digits, boundary) {
  const plain = (headerBlock) =>
    headerBlock
      .split('\r\n')
      .map((line) => line.replace(/^[^:]*/, (name) => name.toLowerCase()))
      .sort();
  const binary = digits.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)));
  return binary
    .split(boundary)
    .map((part) => part.replace(/^[^]*?\r\n\r\n/, (headerBlock) => plain(headerBlock).join('\n')));
}

/** What the server saw, with one name for every boundary. On iOS the boundaries differ in length too. */
function seen({ method, url, headers, hex: digits }) {
  const boundary = /boundary=(.+)/.exec(headers['content-type'])?.[1];
  const compared = Object.entries(headers).filter(([name]) => !(ios && boundary && name === 'content-length'));
  const sorted = compared.sort().map(([name, value]) => `${name}: ${boundary ? value.replace(boundary, 'B') : value}`);
  return { method, url, body: boundary ? withPlainParts(digits, boundary) : digits, headers: sorted };
}

export function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

const typed = (type) => ({ 'Content-Type': type });
const GZIPPED = { 'Content-Type': 'text/plain', 'Content-Encoding': 'gzip' };
const photo = { uri: PHOTO, name: 'a.png', type: 'image/png' };
const typedString = { string: '{}', type: 'application/json' };

/** By name: the body, and the headers if there are any. */
const bodies = () => ({
  'a string': ['é€😀\r\n'],
  'an empty string': [''],
  JSON: ['{"a":"é"}', typed('application/json')],
  'a string with a type that does not parse': ['a', typed('json')],
  'a string with a wrong Content-Length': ['abc', { 'Content-Length': '1' }],
  // The built-in fetch writes the name in lower case. Apple's headers have no case, but GNUstep's do.
  ...(!ios && { 'a string to be gzipped': ['a'.repeat(100), GZIPPED] }),
  'an ArrayBuffer': [unhex('00ff80').buffer, typed('image/png')],
  'part of a typed array': [unhex('00ff8001').subarray(1, 3), typed('image/png')],
  'no bytes': [unhex(''), typed('image/png')],
  'bytes that the app has gzipped': [unhex('1f8b'), GZIPPED],
  'a Blob': [new Blob(['é', 'b'], { type: 'text/x-mine' })],
  'a Blob with no type': [new Blob(['a'])],
  'a Blob under another type': [new Blob(['a'], { type: 'text/x-mine' }), typed('image/png')],
  'a slice of a Blob': [new Blob(['abcdef']).slice(2, 4)],
  'a File': [new File(['a'], 'a.txt', { type: 'text/plain' })],
  'a form with a file': [formOf(['a', 'é'], ['photo', photo])],
  'a form with two files under one name': [formOf(['f[]', photo], ['f[]', { ...photo, uri: MEDIA }])],
  'a form with an empty file': [formOf(['f', { ...photo, uri: EMPTY }])],
  'a form with a file whose name is odd': [formOf(['f', { ...photo, name: 'é "1"/😀.png' }])],
  'a form with a file that has no name': [formOf(['f', { uri: PHOTO, type: 'image/png' }])],
  'a form with a data: URI': [formOf(['f', { ...photo, uri: 'data:image/png;base64,iVBO/w==' }])],
  'a form with a file and a typed string': [formOf(['f', photo], ['j', typedString])],
  'a form of only a typed string': [formOf(['j', typedString])],
  'a form with other values': [formOf(['f', photo], ['n', 5], ['z', null], ['u', undefined], ['l', [1, 2]])],
  'a form under multipart/form-data': [formOf(['f', photo]), typed('multipart/form-data')],
});

const HEADERS = {
  'values that are no strings': { 'X-Number': 5, 'X-Null': null, 'X-None': undefined, 'X-List': ['a', 'b'] },
  'an empty value': { 'X-Empty': '' },
  'a value with spaces around it': { 'X-Padded': ' a\tb ' },
  'a Latin-1 value': { 'X-Name': 'café' },
  // differential-departures.js has these two on iOS.
  ...(!ios && {
    'a value with a line feed at its end': { Authorization: 'Bearer t\n' },
    'a value above U+00FF': { 'X-Name': 'файл' },
  }),
  'the names that browsers forbid': { Host: 'app.test', Referer: 'a', Origin: 'b', Cookie: 'c=1', Date: 'd' },
  'User-Agent, Accept-Encoding and Range': { 'User-Agent': 'a', 'Accept-Encoding': 'identity', Range: 'bytes=0-1' },
  'a Content-Type with no body': typed('application/json'),
};

const OPTIONS = {
  'a GET with a null body': { method: 'GET', body: null },
  'REPORT with a body': { method: 'REPORT', body: 'a' },
  'options that mean nothing here': { mode: 'no-cors', keepalive: true, referrer: 'no-referrer', timeout: 5 },
  'options that are null': { signal: null, credentials: null, mode: null, cache: null, redirect: null },
  'credentials: true': { credentials: true },
};

/** By name: the first argument of `fetch`. */
const INPUTS = {
  'a URL with spaces and accents': (url) => `${url}?a=é b&c=%20+`,
  'a URL with brackets and a fragment': (url) => `${url}?a[]={1}|#top`,
  'a URL with a password': (url) => url.replace('//', '//user:secret@'),
  'a URL object': (url) => new URL(`${url}?a=1`),
  'a Request': (url, Request) => new Request(url, { method: 'PUT', body: 'a', headers: { 'X-A': '1' } }),
  'a clone of a Request': (url, Request) => new Request(url, { method: 'POST', body: formOf(['f', photo]) }).clone(),
};

export default function sending({ same, bothFail }) {
  device.files.set(PHOTO, unhex('89504e4700ff')).set(MEDIA, pattern(300)).set(EMPTY, unhex(''));
  device.files.set('ph-upload://media/3', pattern(400));
  const sends = (name, init) => same(name, async ({ echo }) => seen(await echo(init)));

  for (const [name, [body, headers]] of Object.entries(bodies())) sends(name, { method: 'POST', body, headers });
  for (const [name, headers] of Object.entries(HEADERS)) sends(`headers: ${name}`, { headers });
  for (const [name, init] of Object.entries(OPTIONS)) sends(name, init);
  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'patch', 'PROPFIND']) {
    sends(`${method} with no body`, { method });
    sends(`${method} with a body`, { method, body: 'a' });
  }
  for (const [name, make] of Object.entries(INPUTS)) {
    same(name, async ({ fetch, origin, Request }) => seen(await (await fetch(make(`${origin}/echo`, Request))).json()));
  }
  same("a file's blob", async ({ fetch, echo }) => {
    const body = await (await fetch(PHOTO)).blob();
    return seen(await echo({ method: 'PUT', body }));
  });

  same('one Blob and one form, each sent again as a retry does', async ({ echo }) => {
    const [blob, form] = [new Blob(['again']), formOf(['f', photo])];
    const all = [];
    for (const body of [blob, form, blob, form]) all.push(seen(await echo({ method: 'POST', body })));
    return all;
  });

  bothFail('a GET with a body', ({ echo }) => echo({ body: 'a' }));
  bothFail('a relative URL', ({ fetch }) => fetch('/echo'));
  bothFail('a port out of range', ({ fetch }) => fetch('http://127.0.0.1:99999/'));
}
