// A byte-order mark makes XMLHttpRequest decode a body. Whatever the body, no wrong byte may come of that.
import { BINARY, client, EVENTS, GATE } from '../support/client.js';
import { concat, equal, hex, ok, random, unhex } from '../support/harness.js';

const CSV = { 'content-type': 'text/csv' };
const BOMS = ['efbbbf', 'fffe', 'feff'];
/** Bytes that make and break characters in UTF-8 and in both orders of UTF-16. */
const TRICKY = ['00', '41', 'ff', 'fe', 'fd', 'd8', 'dc', 'c3', 'a9', 'e2', '82', 'f0', '9f', 'ef', 'bb', 'bf'];
const CHARACTERS = ['41', '0a', 'c3a9', 'e282ac', 'f09f9880', 'efbfbd', 'f09f98', 'efbbbf', '00d8', '4100'];

/** All that a response gave, and the error that ended it if one did. */
async function readAll(pending) {
  const chunks = [];
  try {
    const reader = (await pending).body.getReader();
    for (let step = await reader.read(); !step.done; step = await reader.read()) chunks.push(step.value);
    return { got: hex(concat(chunks)) };
  } catch (error) {
    return { got: hex(concat(chunks)), error };
  }
}

const utf16 = (text, littleEndian) =>
  Array.from({ length: text.length }, (_, index) => {
    const digits = text.charCodeAt(index).toString(16).padStart(4, '0');
    return littleEndian ? digits.slice(2) + digits.slice(0, 2) : digits;
  }).join('');

export default function bomTests(test, context) {
  const { fetch, origin, otherOrigin, firefox, worker, rounds } = context;
  const { script } = client(context);

  function ask({ digits, packets = [digits], headers = BINARY, method = 'GET', length, gzip, crossOrigin }) {
    // Progress fires every 50 ms, so packets this far apart are seen apart.
    const steps = packets.flatMap((packet, index) => [...(index > 0 ? [{ wait: 55 }] : []), { hex: packet }]);
    const plan = {
      headers: { ...headers, ...(length && !gzip && { 'content-length': digits.length / 2 }) },
      steps,
      gzip,
    };
    return readAll(fetch(script(plan, crossOrigin ? otherOrigin : origin).url, { method }));
  }

  // What docs/api.md says that Firefox cannot show.
  function isBlind({ headers, method, length, gzip, crossOrigin }) {
    if (!firefox) return false;
    if (worker || headers === EVENTS) return gzip || crossOrigin;
    return crossOrigin && headers !== CSV && (gzip || (method === 'POST' && !length));
  }

  async function arrivesOrReportsBom(plan) {
    const { got, error } = await ask(plan);
    const story = `${JSON.stringify(plan)} gave ${got} and ${error}`;
    if (!error) return ok(got === plan.digits, story);
    const hasBom = BOMS.some((bom) => plan.digits.includes(bom) || bom.startsWith(plan.digits));
    return ok(hasBom && /byte-order mark/.test(error.message) && plan.digits.startsWith(got), story);
  }

  /** A browser opens six connections to a host. */
  async function checkAll(plans, check) {
    const waiting = [...plans];
    const work = async () => {
      while (waiting.length > 0) await check(waiting.shift());
    };
    await Promise.all(Array.from({ length: 6 }, work));
  }

  test('a count that fits UTF-8 by chance is no proof', async () => {
    for (const digits of ['feff00ff41', 'fffe00d84100ff']) {
      equal(await ask({ digits }), { got: digits });
      const { got, error } = await ask({ digits, method: 'POST' });
      equal([got, /byte-order mark/.test(error?.message)], ['', true]);
    }
  });

  test('WebKit also finds a BOM in a later packet, after short ones', async () => {
    const starts = [['41'], ['ef', 'bbbf'], ['4142', '43', '44']];
    const bodies = starts.flatMap((start) => BOMS.map((bom) => [...start, `${bom}4100c3a94200`]));
    await checkAll(
      bodies.map((packets) => ({ digits: packets.join(''), packets })),
      arrivesOrReportsBom,
    );
  });

  test('any body, in any packets, arrives exactly or fails naming the BOM', async () => {
    const { below, pick, times, cut } = random(13);
    const plans = Array.from({ length: rounds }, (_, index) => {
      const alphabet = pick([TRICKY, TRICKY, CHARACTERS]);
      const digits = pick([...BOMS, ...BOMS, 'efbb', 'ff', '41']) + times(7, () => pick(alphabet)).join('');
      return {
        digits,
        packets: index % 4 === 0 ? cut(unhex(digits), 5).map(hex) : undefined,
        headers: pick([BINARY, CSV, EVENTS]),
        method: pick(['GET', 'POST']),
        length: below(4) === 0,
        gzip: below(6) === 0,
        crossOrigin: below(4) === 0,
      };
    });
    await checkAll(
      plans.filter((plan) => !isBlind(plan)),
      arrivesOrReportsBom,
    );
  });

  test('ordinary files with a BOM arrive', async () => {
    const texts = ['a', 'é', 'id,name\r\n1,Zoë\r\n', 'привет', '名前,値\n', '😀', 'a\ufffdb'];
    const files = texts.flatMap((text) => [
      hex(new TextEncoder().encode(`\ufeff${text}`)),
      utf16(`\ufeff${text}`, true),
      utf16(`\ufeff${text}`, false),
    ]);
    const ways = [{}, { headers: CSV, length: true }, { gzip: true }, { crossOrigin: true }].filter(
      (way) => !isBlind(way),
    );
    const plans = files.flatMap((digits) => ways.map((way) => ({ digits, ...way })));
    await checkAll(plans, async (plan) => equal(await ask(plan), { got: plan.digits }, JSON.stringify(plan)));
  });

  test('a short compressed response from another origin arrives, whatever its count of bytes', async () => {
    for (const coding of ['br', 'gzip']) {
      const texts = ['ok', ...Array.from({ length: 30 }, (_, length) => 'a'.repeat(length))];
      await checkAll(texts, async (text) => {
        const response = await fetch(`${otherOrigin}/compressed?coding=${coding}&text=${text}`, {
          method: 'POST',
          body: 'hi',
          onUploadProgress() {},
        });
        equal(await response.text(), text, coding);
      });
    }
  });

  // In a Firefox worker only the last count can tell how the text was decoded.
  const waitsForEnd = firefox && worker;

  test(`an event stream with a BOM ${waitsForEnd ? 'arrives at its end' : 'streams, event by event'}`, async () => {
    const events = ['\ufeffdata: 1\n\n', 'data: é😀\n\n', 'data: привет\n\n'];
    const endpoint = script({ headers: EVENTS, steps: events.flatMap((text) => [{ text }, GATE]) });
    if (waitsForEnd) await Promise.all(events.map(endpoint.open));
    const reader = (await fetch(endpoint.url, { method: 'POST' })).body.getReader();
    for (const event of waitsForEnd ? [events.join('')] : events) {
      const expected = hex(new TextEncoder().encode(event));
      let got = '';
      while (got.length < expected.length) got += hex((await reader.read()).value);
      equal(got, expected);
      await endpoint.open();
    }
    ok((await reader.read()).done);
  });

  test('an event stream with a BOM fails at a broken emoji, which looks just like U+FFFD', async () => {
    const start = 'efbbbf646174613a20310a0a';
    const { got, error } = await ask({ digits: '', packets: [start, 'f09f980a0a'], headers: EVENTS });
    ok(start.startsWith(got) && /byte-order mark/.test(error?.message), `${got} ${error}`);
  });

  test('a repeat that is not the body which began to go out is refused', async () => {
    // Both are the same text to the browser, but only the first begins with the UTF-8 BOM.
    const text = 'a long enough start \ufffd';
    const first = hex(new TextEncoder().encode(`\ufeff${text}`));
    for (const second of [utf16(`\ufeff${text}`, true), first.replace('61', '62')]) {
      const { got, error } = await readAll(fetch(`${origin}/in-turn?${first}&${second}`));
      ok(first.startsWith(got) && /byte-order mark/.test(error?.message), `${got} ${error}`);
    }
  });
}
