// Part of a program written against the docs of release 0.3.0. Do not change it to suit a later one.
import { equal, unhex } from '../../support/harness.js';

/** What only React Native has, after `rill-fetch/auto`. */
export default function native(test, { origin }) {
  test('FormData has get, has, set, delete and iteration', () => {
    const form = new FormData();
    form.append('a', '1');
    form.append('b', '2');
    form.set('a', '3');
    form.delete('b');
    equal([form.get('a'), form.has('b'), Array.from(form)], ['3', false, [['a', '3']]]);
  });

  test('TextDecoder knows UTF-16 and windows-1252', () => {
    const decode = (label, digits) => new TextDecoder(label).decode(unhex(digits));
    equal([decode('utf-16le', 'e900'), decode('utf-16be', '00e9'), decode('latin1', 'e9')], ['é', 'é', 'é']);
  });

  test('a relative URL resolves against location', async () => {
    globalThis.location = { href: `${origin}/page` };
    try {
      equal((await (await fetch('echo?a')).json()).url, '/echo?a');
    } finally {
      delete globalThis.location;
    }
  });
}
