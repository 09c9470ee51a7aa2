// Our TextDecoder beside a browser's.
import { equal, hex, ok, pattern, random, unhex } from '../support/harness.js';

const LABELS = `
  utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8
  utf-16 utf-16le csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff utf-16be unicodefffe
  ansi_x3.4-1968 ascii cp1252 cp819 csisolatin1 ibm819 iso-8859-1 iso-ir-100 iso8859-1 iso88591 iso_8859-1
  iso_8859-1:1987 l1 latin1 us-ascii windows-1252 x-cp1252`
  .trim()
  .split(/\s+/);
const NOT_LABELS = ['', 'utf16', 'utf-16-le', 'latin-1', 'iso-88591', 'iso_88591', 'ansi_x3x4-1968', '\u00a0ascii'];

/** Byte sequences that form or break characters. */
const FRAGMENTS = {
  'utf-8': [
    '41',
    'c3a9',
    'e282ac',
    'f09f9880',
    'efbbbf',
    'efbfbd',
    'c3',
    'e0',
    'ed',
    'f0',
    'f4',
    '80',
    '90',
    'a0',
    'ff',
  ],
  'utf-16le': ['4100', 'ac20', '3dd800de', 'fffe', 'feff', 'fdff', '3dd8', '00de', 'ffdb', 'd8'],
  'utf-16be': ['0041', '20ac', 'd83dde00', 'fffe', 'feff', 'fffd', 'd83d', 'de00', 'dbff', 'd8'],
  'windows-1252': ['41', '00', '80', '81', '9f', 'a0', 'ff', 'efbbbf', 'fffe'],
};

function outcome(action) {
  try {
    return action();
  } catch (error) {
    return { thrown: error.name };
  }
}

export default function decoders(test, { Real, Ours }) {
  const compare = (use, label) =>
    equal(
      outcome(() => use(Ours)),
      outcome(() => use(Real)),
      label,
    );

  test('each label names the same encoding, in any case and with spaces around it', () => {
    ok(Ours !== Real);
    const spellings = LABELS.flatMap((label) => [label, ` \t${label.toUpperCase()}\n`]);
    for (const label of [...spellings, ...NOT_LABELS]) compare((Class) => new Class(label).encoding, label);
  });

  for (const [encoding, fragments] of Object.entries(FRAGMENTS)) {
    test(`${encoding}: every byte, in a long view at an odd offset`, () => {
      const bytes = pattern(70_000)
        .map((_, index) => index * 7 + (index >> 8))
        .subarray(1);
      const before = hex(bytes);
      compare((Class) => new Class(encoding).decode(bytes));
      ok(hex(bytes) === before, 'the input was changed');
    });

    test(`${encoding}: any bytes in any chunks give the same text, or the same error`, () => {
      const { below, pick, times, cut } = random(18);
      for (let round = 0; round < 3000; round++) {
        const options = { fatal: below(3) === 0, ignoreBOM: below(3) === 0 };
        // Two texts, since a decoder starts anew after each.
        const texts = [0, 1].map(() => cut(unhex(times(6, () => pick(fragments)).join('')), 5));
        const decodeAll = (Class) => {
          const decoder = new Class(encoding, options);
          const decode = (chunks) => chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join('');
          return texts.map((chunks) => decode(chunks) + decoder.decode());
        };
        compare(decodeAll, JSON.stringify([options, texts.map((chunks) => chunks.map(hex))]));
      }
    });
  }
}
