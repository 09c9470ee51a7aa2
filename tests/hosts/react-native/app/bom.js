// U+FEFF and NUL, which iOS drops or stops at in a string that crosses to it, or that it decodes.
import { client, EVENTS, GATE, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, ok, random, rejects, unhex } from '../../../support/harness.js';
import { fromText, toBase64 } from '../stand-ins/bytes.js';

const BOM = '\ufeff';
const utf8 = (text) => hex(fromText(text));

export default function bomTests(test, context) {
  const { fetch, platform } = context;
  const { script, echo } = client(context);
  const post = (body, headers) => echo({ method: 'POST', body, headers });

  for (const text of [`${BOM}a,b`, '\x08\0\x10\x01', BOM, `${BOM}${BOM}é\0z`]) {
    const [name, bytes] = [utf8(text), fromText(text)];

    test(`every blob() of ${name} has those bytes`, async () => {
      const part = `--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n${text}\r\n--b--\r\n`;
      const form = await new Response(part, {
        headers: { 'content-type': 'multipart/form-data; boundary=b' },
      }).formData();
      const blobs = [
        await (await fetch(`data:text/csv;base64,${toBase64(bytes)}`)).blob(),
        await new Response(bytes).blob(),
        await new Response(text).blob(),
        form.get('f'),
        new Blob([text]),
        new File(['', text], 'a.csv'),
      ];
      for (const blob of blobs) equal([blob.size, hex(await blob.bytes())], [bytes.length, name]);
    });

    test(`${name} is sent whole as a string, a Blob, and each in a form`, async () => {
      equal([(await post(text)).hex, (await post(new Blob([text]))).hex], [name, name]);
      for (const value of [text, new Blob([text]), { string: text, type: 'text/csv' }]) {
        const form = new FormData();
        form.append('value', value);
        const sent = (await post(form)).hex;
        ok(sent.includes(`0d0a0d0a${name}0d0a2d2d`), sent);
      }
    });

    test(`text() of a response of ${name} drops one leading BOM, and nothing else`, async () => {
      equal(await (await fetch(script({ steps: [{ text }] }).url)).text(), text.replace(/^\ufeff/, ''));
    });
  }

  test('a Blob that begins with a BOM is native', () => {
    equal(typeof new Blob([`${BOM}a,b`]).data.blobId, 'string');
  });

  test('a NUL does not end a URL', async () => {
    equal((await echo({}, '?a=\0&b=1')).url, '/echo?a=%00&b=1');
  });

  /** The chunks are in hex. Each waits at a gate, so it comes alone, and only once the reader is there. */
  async function streamed(chunks, { sized, read }) {
    const length = sized && { 'content-length': chunks.join('').length / 2 };
    const steps = chunks.flatMap((digits) => [GATE, { hex: digits }]);
    const endpoint = script({ headers: { ...EVENTS, ...length }, steps });
    const outcome = read(await fetch(endpoint.url, STREAMING));
    outcome.catch(() => {});
    for (let opened = 0; opened < chunks.length; opened++) {
      await endpoint.open();
      await (await fetch(script({ steps: [{ wait: 15 }] }).url)).text();
    }
    return hex(await outcome);
  }
  const whole = (response) => response.bytes();
  const asItComes = (response) => drain(response.body);

  const STREAMS = {
    'a BOM and then characters of three bytes': [`${BOM}data: 你好`, '世界\n\n'],
    'a BOM and then events': [`${BOM}data: 1\n\n`, 'data: 2\n\n'],
    'a BOM at the start of a later packet': ['data: 1\n\n', `${BOM}data: 2\n\n`, 'data: 3\n\n'],
    'a BOM alone in its packet': [BOM, 'data: 1\n\n', 'data: 2\n\n'],
    'a packet that begins and ends with a BOM': [`${BOM}abc${BOM}`, 'def', 'ghi'],
  };
  for (const [name, texts] of Object.entries(STREAMS)) {
    const chunks = texts.map(utf8);
    for (const sized of [true, false]) {
      test(`${name}, ${sized ? 'with a' : 'with no'} length, arrives exactly in bytes()`, async () => {
        equal(await streamed(chunks, { sized, read: whole }), chunks.join(''));
      });

      // iOS shows a BOM only with the next packet, when a waiting reader has had the one that it began.
      test(`${name}, ${sized ? 'with a' : 'with no'} length, reaches a waiting reader with nothing twice`, async () => {
        const isLate = (text) => platform === 'ios' && text !== BOM;
        const expected = texts.map((text) => (isLate(text) ? text.replace(/^\ufeff/, '') : text)).join('');
        equal(await streamed(chunks, { sized, read: asItComes }), utf8(expected));
      });
    }
  }

  test('a BOM that is split between packets reaches a waiting reader', async () => {
    const chunks = ['ef', 'bb', `bf${utf8('data: 1\n\n')}`, utf8('data: 2\n\n')];
    equal(await streamed(chunks, { sized: false, read: asItComes }), chunks.join(''));
  });

  test('a CSV that a spreadsheet saved arrives exactly from one packet', async () => {
    const csv = utf8(`${BOM}name;price\r\n茶;5 €\r\n`);
    equal(await streamed([csv], { sized: true, read: whole }), csv);
  });

  test('seeded BOM-prefixed text in any packets arrives exactly, or fails naming the BOM', async () => {
    const { pick, times, cut } = random(16);
    const outcomes = [];
    for (let round = 0; round < 8; round++) {
      const bodies = Array.from({ length: 2 }, () =>
        times(9, () => pick([BOM, 'abc', 'abc', 'é', '好', '😀'])).join(''),
      );
      outcomes.push(
        ...(await Promise.all(
          bodies.map(async (body) => {
            const chunks = cut(fromText(`${BOM}${body}`), 14).map(hex);
            const got = await streamed(chunks, { sized: true, read: whole }).catch((error) => error);
            if (typeof got === 'string') equal(got, chunks.join(''), chunks.join());
            else ok(platform === 'ios' && /byte-order mark/.test(got.message), `${chunks}: ${got.message}`);
            return typeof got;
          }),
        )),
      );
    }
    ok(outcomes.filter((kind) => kind === 'string').length >= 4, outcomes.join());
  });

  if (platform === 'ios') {
    test('a BOM-prefixed packet that iOS cannot decode past fails by the BOM, where there is a length', async () => {
      const chunks = [utf8(`${BOM}data: 你好\n\n`), utf8('data: and more\n\n')];
      await rejects(streamed(chunks, { sized: true, read: whole }), 'TypeError', /byte-order mark/);
    });
  }

  test('three bytes of an emoji that wait for the fourth are no BOM', async () => {
    const chunks = [`${utf8('abc')}f09f98`, `80${utf8('def')}`];
    equal(unhex(await streamed(chunks, { sized: false, read: asItComes })), fromText('abc😀def'));
  });
}
