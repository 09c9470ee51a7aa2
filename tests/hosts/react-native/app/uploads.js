// What React Native's native side does to a request's body, and to its count of the bytes sent.
import { client } from '../../../support/client.js';
import { equal, hex, ok, pattern, sleep } from '../../../support/harness.js';
import { fromText } from '../stand-ins/bytes.js';
import { device } from '../stand-ins/device.js';
import { networking } from './on-device.js';

export default function uploads(test, context) {
  const { echo } = client(context);
  const post = (body, init) => echo({ method: 'POST', body, ...init });
  const FILE = 'file:///uploads/a.png';
  device.files.set(FILE, pattern(100_000));

  function formWith(...entries) {
    const form = new FormData();
    for (const [name, value] of entries) form.append(name, value);
    return form;
  }

  /** Uploads, and checks what holds for any progress. Each count has the number of native events until then. */
  async function upload(body, init) {
    const counts = [];
    let events = 0;
    const subscription = networking().addListener('didSendNetworkData', () => events++);
    const onUploadProgress = (count) => counts.push({ ...count, events });
    const { size } = await post(body, { ...init, onUploadProgress }).finally(() => subscription.remove());
    const last = counts[counts.length - 1];
    const shown = JSON.stringify(counts);
    ok(
      counts.every(({ total }) => total === size),
      `the total must stay ${size}: ${shown}`,
    );
    ok(
      counts.every(({ loaded }, index) => index === 0 || loaded > counts[index - 1].loaded),
      `must grow: ${shown}`,
    );
    equal(last.loaded, size);
    // One more is the event that was being delivered.
    ok(events <= last.events + 1, `the total was reached after ${last.events} of ${events} native events`);
    return counts;
  }

  // Android reports every 100 ms, so it takes a large body to see more than one event.
  const large = () => 'a'.repeat(context.real && context.platform === 'android' ? 20_000_000 : 200_000);

  test('upload progress keeps its total, and reaches it only when the body is sent', async () => {
    ok((await upload(large())).length > 1);
  });

  test('upload progress makes no more calls than progressCount', async () => {
    const counts = await upload(large(), { progressCount: 4 });
    ok(counts.length <= 4, `${counts.length} calls`);
  });

  for (const [kind, make] of Object.entries({
    bytes: () => pattern(100_000),
    'a blob': () => new Blob(['é'.repeat(50_000)]),
    'a { uri }': () => ({ uri: FILE }),
    'a form with a file': () => formWith(['a', 'b'], ['file', { uri: FILE, name: 'a.png', type: 'image/png' }]),
  })) {
    test(`upload progress of ${kind} ends at the bytes that the server got`, () => upload(make()));
  }

  test('an upload that is going out outlasts its stallTimeout', async () => {
    device.intercept = async (id) => {
      device.intercept = undefined;
      for (let sent = 1; sent <= 30; sent++) {
        await sleep(10);
        device.emitNow('didSendNetworkData', id, sent, 30);
      }
      device.emitNow('didReceiveNetworkResponse', id, 204, {}, context.origin);
      device.emitNow('didCompleteNetworkResponse', id, null);
    };
    equal(
      (await context.fetch(context.origin, { method: 'POST', body: 'a'.repeat(30), stallTimeout: 160 })).status,
      204,
    );
  });

  for (const charset of ['iso-8859-1', 'utf-16', 'shift_jis']) {
    const under = (type) => ({ headers: { 'Content-Type': `${type}; charset=${charset}` } });

    test(`a form of strings goes out as UTF-8 under charset=${charset}`, async () => {
      const seen = await post(formWith(['price', '5 €']), under('multipart/form-data'));
      ok(seen.hex.includes(hex(fromText('name="price"\r\n\r\n5 €\r\n'))), seen.text);
    });

    test(`a string and URLSearchParams go out as UTF-8 under charset=${charset}`, async () => {
      const seen = await post('5 €', under('text/plain'));
      equal([seen.hex, seen.headers['content-type']], [hex(fromText('5 €')), `text/plain; charset=${charset}`]);
      const pairs = await post(new URLSearchParams({ a: '€' }), under('application/x-www-form-urlencoded'));
      equal(pairs.text, 'a=%E2%82%AC');
    });
  }
}
