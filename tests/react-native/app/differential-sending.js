// Requests to compare: bodies, methods, headers and URLs, as the server sees them.
import { hex, pattern, unhex } from '../../support/harness.js';
import { fromText } from '../stand-ins/bytes.js';
import { device } from '../stand-ins/device.js';

const PHOTO = 'file:///compared/a.png';
const MEDIA = 'content://media/3';
const EMPTY = 'file:///compared/empty';

/** What the server saw, with one name for every boundary. */
function seen({ method, url, headers, hex: digits }) {
  const boundary = /boundary=(.+)/.exec(headers['content-type'])?.[1] ?? 'no boundary';
  const sorted = Object.entries(headers).sort().map(([name, value]) => `${name}: ${value.replace(boundary, 'B')}`);
  return { method, url, body: digits.split(hex(fromText(boundary))).join('B'), headers: sorted };
}

export function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

export default function sending({ same, bothFail }) {
  device.files.set(PHOTO, unhex('89504e4700ff')).set(MEDIA, pattern(300)).set(EMPTY, unhex(''));
  const typed = (type, more) => ({ headers: { 'Content-Type': type, ...more } });
  const sends = (name, make) => same(name, async (tools) => seen(await tools.echo({ method: 'POST', ...(await make(tools)) })));
  const photo = { uri: PHOTO, name: 'a.png', type: 'image/png' };

  sends('a string', () => ({ body: 'é€😀\r\n\0' }));
  sends('an empty string', () => ({ body: '' }));
  sends('JSON', () => ({ body: '{"a":"é"}', ...typed('application/json') }));
  sends('a string with a type that does not parse', () => ({ body: 'a', ...typed('json') }));
  sends('a string to be gzipped', () => ({ body: 'a'.repeat(100), ...typed('text/plain', { 'Content-Encoding': 'gzip' }) }));
  sends('an ArrayBuffer', () => ({ body: unhex('00ff80').buffer, ...typed('image/png') }));
  sends('part of a typed array', () => ({ body: unhex('00ff8001').subarray(1, 3), ...typed('image/png') }));
  sends('no bytes', () => ({ body: unhex(''), ...typed('image/png') }));
  sends('bytes that the app has gzipped', () => ({ body: unhex('1f8b'), ...typed('text/plain', { 'Content-Encoding': 'gzip' }) }));
  sends('a Blob', () => ({ body: new Blob(['é', 'b'], { type: 'text/x-mine' }) }));
  sends('a Blob with no type', () => ({ body: new Blob(['a']) }));
  sends('a Blob under another type', () => ({ body: new Blob(['a'], { type: 'text/x-mine' }), ...typed('image/png') }));
  sends('a slice of a Blob', () => ({ body: new Blob(['abcdef']).slice(2, 4) }));
  sends('a File', () => ({ body: new File(['a'], 'a.txt', { type: 'text/plain' }) }));
  sends("a file's blob", async ({ fetch }) => ({ method: 'PUT', body: await (await fetch(PHOTO)).blob() }));
  sends('a form with a file', () => ({ body: formOf(['a', 'é'], ['photo', photo]) }));
  sends('a form with two files under one name', () => ({ body: formOf(['f[]', photo], ['f[]', { ...photo, uri: MEDIA }]) }));
  sends('a form with an empty file', () => ({ body: formOf(['f', { ...photo, uri: EMPTY }]) }));
  sends('a form with a file whose name is odd', () => ({ body: formOf(['f', { ...photo, name: 'é "1"/😀.png' }]) }));
  sends('a form with a file that has no name', () => ({ body: formOf(['f', { uri: PHOTO, type: 'image/png' }]) }));
  sends('a form with a data: URI', () => ({ body: formOf(['f', { ...photo, uri: 'data:image/png;base64,iVBO/w==' }]) }));
  sends('a form with a typed string', () => ({ body: formOf(['f', photo], ['j', { string: '{}', type: 'application/json' }]) }));
  sends('a form with values that are no strings', () => ({ body: formOf(['f', photo], ['n', 5], ['z', null], ['u', undefined], ['l', [1, 2]]) }));
  sends('a form under multipart/form-data', () => ({ body: formOf(['f', photo]), ...typed('multipart/form-data') }));
  sends('a form under multipart/related', () => ({ body: formOf(['f', photo]), ...typed('multipart/related') }));
  sends('a form of only a typed string', () => ({ body: formOf(['j', { string: '{}', type: 'application/json' }]) }));

  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'patch', 'PROPFIND']) {
    sends(`${method} with no body`, () => ({ method }));
    sends(`${method} with a body`, () => ({ method, body: 'a' }));
  }
  sends('REPORT with a body', () => ({ method: 'REPORT', body: 'a' }));
  sends('a GET with a null body', () => ({ method: 'GET', body: null }));
  bothFail('a GET with a body', ({ echo }) => echo({ body: 'a' }));

  for (const [name, headers] of Object.entries({
    'values that are no strings': { 'X-Number': 5, 'X-Null': null, 'X-None': undefined, 'X-List': ['a', 'b'] },
    'an empty value': { 'X-Empty': '' },
    'a value with spaces around it': { 'X-Padded': ' a\tb ' },
    'a value with a line feed at its end': { Authorization: 'Bearer t\n' },
    'a Latin-1 value': { 'X-Name': 'café' },
    'a value above U+00FF': { 'X-Name': 'файл' },
    'the names that browsers forbid': { Host: 'app.test', Referer: 'a', Origin: 'b', 'User-Agent': 'c', Cookie: 'd=1', Date: 'e' },
    'Accept-Encoding and Range': { 'Accept-Encoding': 'identity', Range: 'bytes=0-1' },
    'a Content-Type with no body': { 'Content-Type': 'application/json' },
  })) {
    sends(`headers: ${name}`, () => ({ method: 'GET', headers }));
  }
  sends('a wrong Content-Length', () => ({ body: 'abc', headers: { 'Content-Length': '1' } }));
  sends('options that mean nothing here', () => ({ mode: 'no-cors', keepalive: true, referrer: 'no-referrer', timeout: 5, headers: { 'X-A': '1' } }));
  sends('options that are null', () => ({ signal: null, credentials: null, mode: null, cache: null, redirect: null }));
  sends('credentials: true', () => ({ credentials: true }));

  const reaches = (name, make) => same(name, async (tools) => seen(await (await tools.fetch(make(tools))).json()));
  reaches('a URL with spaces and accents', ({ origin }) => `${origin}/echo?a=é b&c=%20+`);
  reaches('a URL with brackets and a fragment', ({ origin }) => `${origin}/echo?a[]={1}|#top`);
  reaches('a URL with a password', ({ origin }) => `${origin.replace('//', '//user:secret@')}/echo`);
  reaches('a URL object', ({ origin }) => new URL(`${origin}/echo?a=1`));
  reaches('a Request', ({ origin, Request }) => new Request(`${origin}/echo`, { method: 'PUT', body: 'a', headers: { 'X-A': '1' } }));
  reaches('a clone of a Request with a form', ({ origin, Request }) => new Request(`${origin}/echo`, { method: 'POST', body: formOf(['f', photo]) }).clone());
  bothFail('a relative URL', ({ fetch }) => fetch('/echo'));
  bothFail('an unknown scheme', ({ fetch }) => fetch('gopher://127.0.0.1/'));
  bothFail('a port out of range', ({ fetch }) => fetch('http://127.0.0.1:99999/'));
  bothFail('a form with a missing file', ({ echo }) => echo({ method: 'POST', body: formOf(['f', { ...photo, uri: 'file:///missing' }]) }));
}
