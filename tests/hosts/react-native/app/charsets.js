// A streamed response is decoded natively. Its bytes come back as they were sent, or the stream fails.
import { client, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, rejects } from '../../../support/harness.js';
import { fromText } from '../stand-ins/bytes.js';

const LATIN_1 = 'text/plain; charset=iso-8859-1';
const UTF_8 = 'text/plain; charset=utf-8';

export default function charsets(test, context) {
  const { fetch, platform } = context;
  const { script } = client(context);
  const utf8 = (text) => hex(fromText(text));

  async function stream(headers, chunks) {
    const steps = chunks.flatMap((digits) => [{ hex: digits }, { wait: 25 }]);
    return hex(await drain((await fetch(script({ headers, steps }).url, STREAMING)).body));
  }

  for (const [name, chunks] of Object.entries({
    'lines of Japanese': [utf8('一行目\n'), `${utf8('二')}ff${utf8('行目\n')}`, utf8('三行目\n')],
    'lines of emoji': [utf8('😀 one\n'), `ff${utf8('😁 two\n')}`, utf8('😂 three\n')],
    'lines of ASCII': [utf8('one\n'), `ff${utf8('two and more\n')}`, utf8('three\n')],
  })) {
    const fails = (headers) => rejects(stream({ 'content-type': UTF_8, ...headers }, chunks), 'TypeError', /not text/);
    const length = chunks.join('').length / 2;
    test(`a bad byte amid ${name} fails a stream with a length`, () => fails({ 'content-length': length }));
    // iOS says nothing more after such a chunk, so with no length there is nothing to go by.
    // On Android only the ASCII that follows is proof. A development build warns of the other two.
    if (platform === 'android' && name === 'lines of ASCII') {
      test(`a bad byte amid ${name} fails a stream with no length`, () => fails({}));
    }
  }

  test('lines arrive whole where a late packet has only the start of their first character', async () => {
    const chunks = [utf8('一行目\n'), 'e4', `ba8c${utf8('行目\n')}`, 'f09f98', `80${utf8('\n')}`];
    equal(await stream({ 'content-type': UTF_8 }, chunks), chunks.join(''));
  });

  const plain = [
    'text/plain; charset="ISO-8859-1"',
    'text/plain;format=flowed;CHARSET=latin1',
    'text/plain; charset=cp819',
    'text/plain; charset=csISOLatin1',
  ];
  // What iOS makes of these is not in React Native's source.
  const odd = [
    [LATIN_1, UTF_8],
    [UTF_8, LATIN_1],
    [LATIN_1, 'text/plain'],
    ['text/plain; charset=windows-1251', UTF_8],
    'text/plain ; charset=iso-8859-1',
    'text/plain; charset=iso-8859-1 ; a=b',
    'text/plain; charset = iso-8859-1',
    "text/plain; charset='iso-8859-1'",
    'text/plain; note="a; charset=iso-8859-1"',
    'text/plain; note="a, b"; charset=iso-8859-1',
    'text/plain; charset=utf-8; charset=iso-8859-1',
    'text/plain; charset=iso-8859-1; flag',
    'text; charset=iso-8859-1',
    'text/plain; charset=l1-nonsense',
  ];
  for (const type of platform === 'android' ? [...plain, ...odd] : plain) {
    test(`streams the bytes that were sent under ${JSON.stringify(type)}`, async () => {
      equal(await stream({ 'content-type': type }, ['41c3a9']), '41c3a9');
    });
  }
}
