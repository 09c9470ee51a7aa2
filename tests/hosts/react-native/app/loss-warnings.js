// A loss that can only be suspected fails nothing, and a development build warns of it.
import { client, STREAMING } from '../../../support/client.js';
import { drain, equal, hex, ok } from '../../../support/harness.js';
import { fromText } from '../stand-ins/bytes.js';
import { warningsOf } from './on-device.js';

const utf8 = (text) => hex(fromText(text));

export default function lossWarnings(test, context) {
  const { fetch, platform } = context;
  const { script } = client(context);

  /** Streams chunks in hex from a path of its own. Checks the text that arrives, and that one warning matches. */
  async function check(chunks, expected, warning) {
    const steps = chunks.flatMap((digits) => [{ wait: 40 }, { hex: digits }]);
    const { base } = script({ headers: { 'content-type': 'text/plain' }, steps });
    const warnings = await warningsOf(async () => {
      equal(hex(await drain((await fetch(`${base}/`, STREAMING)).body)), utf8(expected));
    });
    ok(warning ? warnings.length === 1 && warning.test(warnings[0]) : warnings.length === 0, warnings.join());
  }

  test('there is no warning of a character that is split within a line', () =>
    check([utf8('一行'), 'e7', `9bae${utf8('\n')}`], '一行目\n'));

  if (platform === 'android') {
    test('a line that may have been dropped is warned of', () =>
      check([utf8('一\n'), `ff${utf8('二行目\n')}`, utf8('三\n')], '一\n三\n', /may have dropped a line/));
    return;
  }

  test('a text stream that ends with no byte is warned of', () =>
    check(['ff00ff00ff00ff00'], '', /ended with no byte/));

  test('a later BOM that has been passed by is warned of, and a leading one is not', async () => {
    await check(['abc', '\ufeffdef', 'ghi'].map(utf8), 'abcdefghi', /taken for U\+FEFF/);
    await check(['\ufeffabc', 'def'].map(utf8), 'abcdef');
  });
}
