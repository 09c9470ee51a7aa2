// The start command of examples/expo-chat, and its list of packages. Expo's command is a stand-in here, because the
// real one probes for a free port on every interface, and tests listen only on loopback.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { root } from '../../scripts/system.mjs';

const EXPO_STAND_IN = `const { EXPO_PUBLIC_SERVER_PORT: port, EXPO_PUBLIC_TOKEN: token } = process.env;
console.log(JSON.stringify({ args: process.argv.slice(2), folder: process.cwd(), port, token }));
process.stdin.on('end', () => process.exit(3)).resume();`;

const copy = join(root, 'build/expo-chat-start');
const app = join(copy, 'expo-chat');
rmSync(copy, { recursive: true, force: true });
cpSync(join(root, 'examples'), copy, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
mkdirSync(join(app, 'node_modules/expo/bin'), { recursive: true });
writeFileSync(join(app, 'node_modules/expo/bin/cli'), EXPO_STAND_IN);

function start(t, port) {
  const env = { ...process.env, PORT: port, OPENAI_BASE_URL: undefined, REDIS_URL: undefined };
  const child = spawn(process.execPath, ['--import', 'tsx', 'server/start.ts', '--localhost'], { cwd: app, env });
  t.after(() => child.kill());
  return child;
}

async function whatExpoGot(child) {
  for await (const line of createInterface(child.stdout)) if (line.startsWith('{')) return JSON.parse(line);
  throw new Error(`Expo was not started: ${await child.stderr.toArray()}`);
}

test('the start command gives Expo the port and a new token that the server requires, and ends with it', async (t) => {
  const children = [start(t, '0'), start(t, '0')];
  const [first, second] = await Promise.all(children.map(whatExpoGot));
  assert.deepEqual([first.args, first.folder], [['start', '--go', '--localhost'], app]);

  async function statusWith(token) {
    const headers = { authorization: `Bearer ${token}` };
    return (await fetch(`http://127.0.0.1:${first.port}/api/download/info`, { headers })).status;
  }
  assert.deepEqual([await statusWith(first.token), await statusWith(second.token)], [200, 401]);

  const third = start(t, first.port);
  const [complaint, [code]] = await Promise.all([third.stderr.toArray(), once(third, 'exit')]);
  assert.match(complaint.join(''), new RegExp(`Port ${first.port} is in use`));
  assert.equal(code, 1);

  children[0].stdin.end();
  assert.deepEqual(await once(children[0], 'exit'), [3, null]);
});

test("the app's packages are locked, at the versions that the Expo fixture tests it with", () => {
  const read = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));
  const { dependencies, devDependencies } = read('examples/expo-chat/package.json');
  const wanted = { ...dependencies, ...devDependencies };
  for (const folder of ['examples/expo-chat', 'tests/hosts/react-native/expo']) {
    const { packages } = read(`${folder}/package-lock.json`);
    const locked = Object.keys(wanted).map((name) => [name, packages[`node_modules/${name}`]?.version]);
    assert.deepEqual(Object.fromEntries(locked), wanted, folder);
  }
});
