// The device checks of examples/expo-chat, in Node: each passes on a working transport, and fails on a broken one.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { build } from 'esbuild';
import { root } from '../../scripts/system.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { netInfoStandIn } from '../hosts/react-native/stand-ins/netinfo.js';
import { appStateStandIn } from '../support/resume.mjs';
import { FAULTS, withCookies } from './expo-chat/faults.mjs';
import { startAppServer } from './expo-chat/server.mjs';

/** The bundle goes beside the packed package, which it then loads as an app would. */
async function loadChecks() {
  const outfile = join(consumer, 'expo-chat-checks.cjs');
  const contents = "export * from './index'; export * from './run'; export * from './report';";
  const stdin = { contents, resolveDir: join(root, 'examples/expo-chat/src/checks') };
  await build({ stdin, outfile, bundle: true, platform: 'node', packages: 'external', tsconfigRaw: {} });
  return createRequire(outfile)(outfile);
}

const { automaticChecks, guidedChecks, runCheck, formatReport } = await loadChecks();
const fromApp = createRequire(join(consumer, 'package.json'));
const { fetch } = fromApp('rill-fetch');
const { directoryStorage } = fromApp('rill-fetch/download/node');
const checks = [...automaticChecks, ...guidedChecks];
const folder = mkdtempSync(join(tmpdir(), 'rill-checks-'));
after(() => rmSync(folder, { recursive: true, force: true }));

const WIFI = { type: 'wifi', isConnected: true };
const AMPLE_MS = 300_000;

/** Stand-ins for AppState and NetInfo, and what the user does to them in each guided check. */
function createDevice() {
  const netInfo = netInfoStandIn(WIFI);
  const appState = appStateStandIn();
  return {
    appState,
    connectivity: { netInfo },
    storage: () => directoryStorage(mkdtempSync(join(folder, 'storage-'))),
    createFile: async (name, bytes) => new File([bytes], name),
    user: {
      'leave-app': () => ['inactive', 'background', 'active'].forEach((state) => appState.change(state)),
      'switch-network': () => [{ type: 'cellular', isConnected: true }, WIFI].forEach(netInfo.change),
    },
  };
}

async function run(t, check, { wrap = (same) => same, waitMs = AMPLE_MS, signal } = {}) {
  const server = await startAppServer();
  t.after(server.close);
  const device = createDevice();
  const transport = { name: 'Node', fetch: wrap(withCookies(fetch)) };
  function onPrompt() {
    server.silence();
    device.user[check.id]();
  }
  return runCheck(check, { server, device, transport, waitMs, timeoutMs: AMPLE_MS, signal, onPrompt });
}

describe('on a working transport', { concurrency: 4 }, () => {
  for (const check of checks) {
    test(`"${check.title}" passes`, async (t) => {
      const { passed, detail } = await run(t, check);
      assert.ok(passed, detail);
    });
  }
});

describe('on a transport that', { concurrency: 4 }, () => {
  for (const [fault, { wrap, fails }] of Object.entries(FAULTS)) {
    for (const [id, message] of Object.entries(fails)) {
      test(`${fault}, ${id} fails`, async (t) => {
        const check = checks.find((each) => each.id === id);
        // These faults hang for ever, so a short limit is as good as a long one.
        const hangs = /waiting for|to close|to continue/.test(message.source);
        const { passed, detail } = await run(t, check, { wrap, waitMs: hangs ? 500 : AMPLE_MS });
        assert.equal(passed, false);
        assert.match(detail, message);
      });
    }
  }
});

test('every check has a broken transport that it fails on', () => {
  const covered = new Set(Object.values(FAULTS).flatMap(({ fails }) => Object.keys(fails)));
  assert.deepEqual([...covered].sort(), checks.map(({ id }) => id).sort());
});

test('a cancel ends a check that hangs', async (t) => {
  const controller = new AbortController();
  const wrap = () => () => new Promise(() => controller.abort());
  assert.deepEqual(await run(t, checks[0], { wrap, signal: controller.signal }), {
    passed: false,
    detail: 'Cancelled',
  });
});

test('the report has the versions, each failure and what was not run, but not the token', async (t) => {
  const wrap = () => (_, init) => Promise.reject(new Error(`Refused ${init.headers.get('authorization')}`));
  const [first, second, third] = checks;
  const results = { [first.id]: { Node: await run(t, first, { wrap }) }, [second.id]: { Node: { passed: true } } };
  assert.deepEqual(formatReport({ Expo: '1.2.3' }, ['Node'], results).split('\n').slice(2, 9), [
    'Expo: 1.2.3',
    'Result: 1 passed, 1 failed',
    '',
    'Through Node',
    `[FAIL] ${first.title}: Refused Bearer <token>`,
    `[pass] ${second.title}`,
    `[not run] ${third.title}`,
  ]);
});
