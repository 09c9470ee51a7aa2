// Runs a Metro bundle: on Hermes with scripted replies, or in a bare Node context with real HTTP. There the native
// side is React Native's real Android code on a JVM, or the stand-in for iOS.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import { androidClassPath } from '../../scripts/android.mjs';
import { appFolder, hermes } from '../../scripts/fixture-apps.mjs';
import { wire } from './wire.mjs';

function resultIn(lines) {
  const line = lines.find((each) => each.startsWith('RESULT '));
  if (!line) throw new Error(`the app gave no result:\n${lines.join('\n')}`);
  const { value, error } = JSON.parse(line.slice(7));
  if (error) throw new Error(error);
  return value;
}

const execute = promisify(execFile);
// The compiler overlaps strings that share characters, so this is one that no other string has.
const BLANK_PLAN = '\x0e'.repeat(300);
const compiled = new Map();
let runs = 0;

/** `HERMES` names another virtual machine than the one from npm. Bytecode must come from a compiler of its version. */
const machine = process.env.HERMES || hermes('hermes');
const compiler = [join(dirname(machine), 'hermesc'), machine].find(existsSync) ?? machine;
/** The stand-in event loop runs the promise jobs, which Hermes 1.0 would keep in a queue of its own. */
const HERMES_FLAGS = ['-Xmicrotask-queue=false'];

async function compile(bundle) {
  writeFileSync(`${bundle}.src`, `var __plan = JSON.parse('${BLANK_PLAN}');\n${readFileSync(bundle, 'utf8')}`);
  await execute(compiler, ['-w', '-O', '-emit-binary', '-out', `${bundle}.hbc`, `${bundle}.src`]);
  return readFileSync(`${bundle}.hbc`);
}

/** From bytecode, as in a release build. Hermes takes no input, so the plan is written into a string of it. */
export async function runOnHermes(bundle, plan) {
  if (!compiled.has(bundle)) compiled.set(bundle, compile(bundle));
  const bytecode = Buffer.from(await compiled.get(bundle));
  const origins = { origin: 'http://scripted.test', otherOrigin: 'http://scripted.test:81' };
  bytecode.write(JSON.stringify({ ...origins, ...plan }).padEnd(BLANK_PLAN.length), bytecode.indexOf(BLANK_PLAN));
  const file = `${bundle}.${runs++}.hbc`;
  writeFileSync(file, bytecode);
  const limits = { maxBuffer: 1e8, timeout: 600_000 };
  const { stdout } = await execute(machine, [...HERMES_FLAGS, file], limits).finally(() => rmSync(file));
  return resultIn(stdout.split('\n'));
}

/** A new context has only the language's own globals: no fetch, streams, URL or text classes. */
function runInBareContext(bundle, plan, globals) {
  return new Promise((resolve) => {
    const print = (...words) => (String(words[0]).startsWith('RESULT ') ? resolve(words) : console.log(...words));
    const timers = { setTimeout, clearTimeout, setImmediate, queueMicrotask };
    const context = createContext({ __plan: { ...plan, http: true }, __wire: wire, print, ...timers, ...globals });
    runInContext(`delete globalThis.WebAssembly;\n${readFileSync(bundle, 'utf8')}`, context, { filename: bundle });
  }).then(resultIn);
}

/** On the stand-in for iOS. */
export async function runInNode(bundle, plan) {
  if (plan.platform !== 'ios') throw new Error('Only iOS has a stand-in that does HTTP. Use runOnAndroid.');
  return runInBareContext(bundle, plan);
}

/** For a test's `skip` option: the reason where `npm test` could not set up a JDK and Maven, and else false. */
export const androidLeftOut = /\bandroid\b/.test(process.env.RILL_LEFT_OUT) && 'there is no JDK or no Maven';

const classPaths = new Map();
const JVM_FLAGS = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx1g'];

/** On the real Android modules of the app's React Native. With `plan.http2` they speak only HTTP/2, without TLS. */
export async function runOnAndroid(app, bundle, plan) {
  if (!classPaths.has(app)) classPaths.set(app, androidClassPath(app));
  const { version } = JSON.parse(readFileSync(join(appFolder(app), 'node_modules/react-native/package.json'), 'utf8'));
  const cacheFolder = mkdtempSync(join(tmpdir(), 'rill-android-'));
  const args = [...JVM_FLAGS, '-cp', classPaths.get(app), 'bridge.MainKt', cacheFolder, plan.http2 ? 'http2' : 'http1'];
  const jvm = spawn('java', args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(jvm, 'exit');
  // A write fails only once the JVM has gone, which `crashed` reports.
  jvm.stdin.on('error', () => {});
  const crashed = exited.then(([code]) => Promise.reject(new Error(`the native side crashed, with code ${code}`)));
  const __jvm = {
    send: (line) => jvm.stdin.write(`${line}\n`),
    // Each message is a task of its own, as on a device.
    listen: (receive) => createInterface(jvm.stdout).on('line', (line) => setImmediate(receive, line)),
  };
  try {
    const fullPlan = { ...plan, platform: 'android', real: true, version };
    return await Promise.race([runInBareContext(bundle, fullPlan, { __jvm }), crashed]);
  } finally {
    jvm.kill();
    await exited;
    rmSync(cacheFolder, { recursive: true, force: true });
  }
}
