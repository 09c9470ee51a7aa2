// Some module imports rill-fetch/auto after the app has called install() with a rule.
import { equal, ok } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';

export default function laterAuto(test, { origin }) {
  async function responseType() {
    await (await fetch(`${origin}/echo`)).text();
    return device.sent[device.sent.length - 1].responseType;
  }

  test('the rule stays, and so does a wrapper; after the undo, the import is in force', async () => {
    const { install, Response: Ours } = require('rill-fetch');
    const undo = install({ textStreaming: true });
    const installed = fetch;
    const wrapper = (...given) => installed(...given);
    globalThis.fetch = wrapper;
    require('rill-fetch/auto');
    equal([await responseType(), fetch === wrapper], ['text', true]);
    undo();
    ok(Response === Ours);
    equal(await responseType(), 'blob');
  });
}
