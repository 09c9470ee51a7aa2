// The text classes that install() adds where a host has none.
import { concat, drain, equal, ok, random, streamOf, throws, unhex } from '../support/harness.js';
import { fromText, lossyText } from '../hosts/react-native/stand-ins/bytes.js';

export default function codecs(test, { rounds }) {
  test('TextEncoder encodes, also into a buffer', () => {
    equal(new TextEncoder().encode('aé€😀\ud800'), unhex('61c3a9e282acf09f9880efbfbd'));
    const results = [0, 2, 3, 6, 7, 99].map((size) =>
      Object.values(new TextEncoder().encodeInto('aé😀', new Uint8Array(size))),
    );
    equal(results, [
      [0, 0],
      [1, 1],
      [2, 3],
      [2, 3],
      [4, 7],
      [4, 7],
    ]);
  });

  test('TextDecoder gives the same text for any bytes in any chunks', () => {
    const { pick, times, cut } = random(11);
    for (let round = 0; round < rounds * 5; round++) {
      const bytes = unhex(
        times(8, () =>
          pick([
            '41',
            'c3a9',
            'e282ac',
            'f09f9880',
            'efbbbf',
            'c3',
            'e282',
            'f09f',
            '80',
            'c080',
            'eda080',
            'f4908080',
            'ff',
          ]),
        ).join(''),
      );
      const decoder = new TextDecoder();
      const text =
        cut(bytes, 4)
          .map((chunk) => decoder.decode(chunk, { stream: true }))
          .join('') + decoder.decode();
      equal(text, lossyText(bytes).replace(/^\ufeff/, ''), `round ${round}`);
    }
    const long = `a${'€'.repeat(12_000)}`;
    ok(new TextDecoder().decode(concat([fromText(long), unhex('ff')]).buffer) === `${long}\ufffd`);
  });

  test('TextDecoder knows UTF-16 in both orders, and windows-1252', () => {
    const decode = (label, digits) => {
      const decoder = new TextDecoder(label);
      const chunks = Array.from(unhex(digits), (byte) => decoder.decode(Uint8Array.of(byte), { stream: true }));
      equal(chunks.join('') + decoder.decode(), decoder.decode(unhex(digits)));
      return [decoder.encoding, decoder.decode(unhex(digits))];
    };
    equal(decode('utf-16', 'fffe41003dd800de00dcac2041'), ['utf-16le', 'A😀\ufffd€\ufffd']);
    equal(decode('UTF-16BE', 'feff0041d83dde00dc0020acd83d'), ['utf-16be', 'A😀\ufffd€\ufffd']);
    equal(decode('latin1', '41e98099ff'), ['windows-1252', 'Aé€™ÿ']);
  });

  test('TextDecoder keeps its options, and names an encoding that it lacks', () => {
    equal(new TextDecoder('UTF8', { ignoreBOM: true, fatal: true }).decode(unhex('efbbbfefbfbd')), '\ufeff\ufffd');
    // Hermes 1.0 has a class of its own, with other errors and more encodings.
    if (!(Symbol.for('rill-fetch') in TextDecoder)) return;
    throws(() => new TextDecoder('utf-8', { fatal: true }).decode(unhex('c3')));
    throws(() => new TextDecoder().decode('text'));
    throws(() => new TextDecoder('shift_jis'), 'RangeError', /shift_jis/);
  });

  test('the text streams join what was split', async () => {
    const through = streamOf(unhex('c3'), unhex('a9f09f'), unhex('9880')).pipeThrough(new TextDecoderStream());
    equal(await drain(through.pipeThrough(new TextEncoderStream())), unhex('c3a9f09f9880'));
    equal(
      await drain(streamOf('\ud83d', '\ude00\ud83d').pipeThrough(new TextEncoderStream())),
      unhex('f09f9880efbfbd'),
    );
  });
}
