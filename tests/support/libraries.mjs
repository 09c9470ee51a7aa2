// Node's side of the apps that run real libraries: their runner, their server, and the checks of a monitoring tool.
import assert from 'node:assert/strict';
import { leftOut, runOnRealCode } from '../hosts/react-native/engines.mjs';
import { readBody, startServer } from './server.mjs';

/** For `plan.engine`: Node's own classes, which stand for those that today's Hermes and the native side have. */
export const engine = { TextEncoder, TextDecoder, URL, atob, btoa, crypto };

/** For a test's options. */
export const unlessLeftOut = (platform) => ({ skip: leftOut(platform) });

/** Gives a function that runs a bundle with a plan, on its platform's real networking code. */
export const runnerOf =
  (app, { out, platform, sdk }, { origin, otherOrigin }) =>
  (plan) =>
    runOnRealCode(app, out, { ...plan, platform, sdk, engine, origin, otherOrigin });

/** `/api/` takes Sentry's envelopes, into `envelopes`. `/store/` answers an upload with its bytes as the ETag. */
export async function startLibraryServer() {
  const envelopes = [];
  const server = await startServer({
    '/api/*': async (request, response) => {
      envelopes.push(String(await readBody(request)));
      response.end('{}');
    },
    '/store/*': async (request, response) => {
      response.setHeader('etag', (await readBody(request)).toString('hex'));
      response.end();
    },
  });
  return { ...server, envelopes };
}

const LABELS = ['get', 'post', 'request', 'upload', 'missing', 'binary', 'events', 'lost', 'aborted', 'last'];
const ECHOED = LABELS.slice(0, 4);
const labelOf = ({ url }) => /label=(\w+)/.exec(url)[1];

/** Leaves out what differs from run to run: the ids of spans and of the server's scripts. */
function comparable(record) {
  const same = { ...record, url: record.url.replace(/s=[^&]*&/, ''), id: undefined };
  // On Expo a file goes through Networking, where Sentry may see it as XMLHttpRequest's and not as fetch's.
  return labelOf(record) === 'upload' ? { ...same, kind: undefined, category: undefined } : same;
}

/** For each tool: a check that the server was sent its headers, once, and for the very span that it recorded. */
const HEADERS = {
  sentry({ headers }, { spans }, label) {
    const { id } = spans.find((span) => labelOf(span) === label);
    assert.equal(headers['sentry-trace'], `${id}-1`);
    assert.deepEqual(headers.baggage.match(/sentry-trace_id=\w+/g), [`sentry-trace_id=${id.split('-')[0]}`]);
  },
  datadog({ headers }, { resources }, label) {
    assert.equal(headers['x-datadog-origin'], 'rum');
    assert.equal(headers['x-datadog-parent-id'], resources.find((resource) => labelOf(resource) === label).id);
  },
};

function checkResponses({ get, post, request, upload, missing, binary, events, lost, aborted }) {
  assert.deepEqual([get.headers['x-mine'], request.headers['x-mine']], ['1', '2']);
  assert.deepEqual([post.text, request.text], ['{"a":"é"}', 'hi']);
  assert.match(upload.hex, /89504e4700ff/);
  assert.deepEqual([missing, binary, events, lost, aborted], ['gone', '00ff80', 'data: é\n\n', 'failed', 'failed']);
}

/**
 * Runs the app under a tool three times: without this package, as the control, and with it loaded first and last.
 * `run(plan)` gives the result of app/libraries/monitoring.js.
 */
export async function checkMonitoring(t, { tool, run, server }) {
  const control = await run({ run: 'monitoring', tool, order: 'never' });

  await t.test('the control records each request once, and its headers go out', () => {
    checkResponses(control.got);
    for (const records of Object.values(control.recorded))
      assert.deepEqual(records.map(labelOf).sort(), LABELS.toSorted());
    for (const label of ECHOED) HEADERS[tool]?.(control.got[label], control.recorded, label);
  });

  for (const order of ['first', 'last']) {
    await t.test(`with this package loaded ${order}`, async (t) => {
      const { got, recorded } = await run({ run: 'monitoring', tool, order });

      await t.test('the app gets its responses, and still streams', () => {
        checkResponses(got);
        assert.deepEqual(got.last, ['first', 'second']);
      });

      for (const [kind, records] of Object.entries(control.recorded)) {
        await t.test(`its ${kind} are those of the control`, () => {
          assert.deepEqual(recorded[kind].map(comparable), records.map(comparable));
        });
      }

      if (HEADERS[tool]) {
        await t.test('its trace headers go out', () => {
          for (const label of ECHOED) HEADERS[tool](got[label], recorded, label);
        });
      }

      if (tool === 'sentry') {
        await t.test("its own report reaches the server, with the requests' spans", () => {
          const span = recorded.spans[0].id.split('-')[1];
          assert.ok(server.envelopes.some((envelope) => envelope.includes(`"span_id":"${span}"`)));
        });
      }
    });
  }
}
