// A text stream under every way of reading it. Events are raised by hand, so that each order can be played.
import { STREAMING } from '../../../support/client.js';
import { drain, equal, ok, reasonOf, rejects, sleep } from '../../../support/harness.js';
import { fromText, strictText } from '../stand-ins/bytes.js';
import { device } from '../stand-ins/device.js';

/** A response whose headers have come. The test raises the rest of its events. */
export async function openByHand({ origin, platform }, fetch) {
  let response;
  const id = await new Promise((resolve) => {
    device.intercept = resolve;
    response = fetch(origin, STREAMING);
  });
  device.intercept = undefined;
  device.emitNow('didReceiveNetworkResponse', id, 200, { 'Content-Type': 'text/plain' }, origin);
  let count = 0;
  return {
    body: (await response).body,
    send(text) {
      count += fromText(text).length;
      device.emitNow('didReceiveNetworkIncrementalData', id, text, platform === 'ios' ? count : -1, -1);
    },
    end: (error = null) => device.emitNow('didCompleteNetworkResponse', id, error),
  };
}

export default function readers(test, context) {
  const { platform, rill } = context;

  /** A stream whose reader has had one chunk, and so is taken to keep up. */
  async function flowing(fetch = context.fetch) {
    const manual = await openByHand(context, fetch);
    const reader = manual.body.getReader();
    const first = reader.read();
    await sleep(0);
    manual.send('first');
    await first;
    return { ...manual, reader };
  }

  const textOf = async (read) => strictText((await read).value);

  test('reads that overlap get their chunks in order, and then the end', async () => {
    const { reader, send, end } = await flowing();
    const reads = [reader.read(), reader.read(), reader.read()];
    for (const text of ['a', 'é']) {
      await sleep(0);
      send(text);
    }
    end();
    equal([await textOf(reads[0]), await textOf(reads[1]), (await reads[2]).done], ['a', 'é', true]);
    await reader.closed;
  });

  test('releasing the lock fails a pending read, and the next reader loses nothing', async () => {
    const { body, reader, send, end } = await flowing();
    const pending = rejects(reader.read());
    reader.releaseLock();
    await pending;
    send('abc');
    send('def');
    await rejects(reader.read());
    const byob = body.getReader({ mode: 'byob' });
    equal(await textOf(byob.read(new Uint8Array(2))), 'ab');
    byob.releaseLock();
    end();
    equal(strictText(await drain(body)), 'cdef');
  });

  test('a cancel ends a pending read, and stops the request', async () => {
    const { reader } = await flowing();
    const aborted = device.aborted.length;
    const pending = reader.read();
    await reader.cancel();
    equal([(await pending).done, device.aborted.length], [true, aborted + 1]);
  });

  test('text that came before a failure is read before it', async () => {
    const { reader, send, end } = await flowing();
    send('é');
    send('b');
    end('lost');
    equal(await textOf(reader.read()), 'éb');
    await rejects(reader.read(), 'TypeError', /lost/);
  });

  test('a reader that has kept up and then stops still meets maxUnreadBytes', async () => {
    const { reader, send } = await flowing(rill.createFetch({ transport: 'react-native', maxUnreadBytes: 10 }));
    for (let index = 0; index < 4; index++) send('abc');
    ok(/maxUnreadBytes/.test((await reasonOf(reader.closed)).message));
  });

  test('two reads that two events answer in one task call back in order', async () => {
    const { reader, send } = await flowing();
    const texts = [];
    const reads = [0, 1].map(() => reader.read().then(({ value }) => texts.push(strictText(value))));
    await sleep(0);
    send('a');
    send('b');
    await Promise.all(reads);
    equal(texts, ['a', 'b']);
    await reader.cancel();
  });

  test('a BYOB read that is released half full leaves its bytes to the next reader, in order', async () => {
    const { body, reader, send, end } = await flowing();
    reader.releaseLock();
    const byob = body.getReader({ mode: 'byob' });
    const halfFull = rejects(byob.read(new Uint8Array(4), { min: 4 }));
    await sleep(0);
    send('A');
    byob.releaseLock();
    await halfFull;
    const rest = drain(body);
    for (const text of ['B', 'C', 'D']) {
      await sleep(0);
      send(text);
    }
    end();
    equal(strictText(await rest), 'ABCD');
  });

  if (platform === 'android') {
    test("in a burst, a packet with part of a line's first character is no loss", async () => {
      const { reader, send, end } = await flowing();
      const lines = Array(3).fill(`${'一'.repeat(300)}\n`);
      [...lines, '', '二\n'].forEach(send);
      end();
      equal(strictText(await drain(reader)), `${lines.join('')}二\n`);
    });
  }
}
