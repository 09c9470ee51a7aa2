// Runs a Metro bundle: on Hermes with scripted responses, or in a bare Node context with real HTTP. There the native
// side is React Native's real code: Android's on a JVM, and that of iOS on GNUstep.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import { androidClassPath, expoClassPath } from '../../../scripts/test/android.mjs';
import { hermes, reactNativeOf } from '../../../scripts/test/fixture-apps.mjs';
import { iosProgram } from '../../../scripts/test/ios.mjs';
import { startDevice } from './ios/device.mjs';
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

/**
 * From bytecode, as in a release build. Hermes takes no input, so the plan is written into a string of it. `launcher`
 * is a command to run Hermes under, such as a profiler.
 */
export async function runOnHermes(bundle, plan, { launcher = [] } = {}) {
  if (!compiled.has(bundle)) compiled.set(bundle, compile(bundle));
  const bytecode = Buffer.from(await compiled.get(bundle));
  const origins = { origin: 'http://scripted.test', otherOrigin: 'http://scripted.test:81' };
  bytecode.write(JSON.stringify({ ...origins, ...plan }).padEnd(BLANK_PLAN.length), bytecode.indexOf(BLANK_PLAN));
  const file = `${bundle}.${runs++}.hbc`;
  writeFileSync(file, bytecode);
  const limits = { maxBuffer: 1e8, timeout: 600_000 };
  const [program, ...args] = [...launcher, machine, ...HERMES_FLAGS, file];
  const { stdout } = await execute(program, args, limits).finally(() => rmSync(file));
  return resultIn(stdout.split('\n'));
}

const versionOf = (app) => JSON.parse(readFileSync(join(reactNativeOf(app), 'package.json'), 'utf8')).version;

/**
 * A new context has only the language's own globals: no fetch, streams, URL or text classes. `native` is the process
 * beneath it, whose death fails the run, as it would end an app.
 */
async function runInBareContext(app, bundle, plan, native) {
  const timers = { setTimeout, clearTimeout, setImmediate, queueMicrotask };
  const __plan = { ...plan, http: true, real: true, version: versionOf(app) };
  const context = createContext({ __plan, __wire: wire, __native: native.channel, ...timers });
  const printed = new Promise((resolve) => {
    context.print = (...words) => (String(words[0]).startsWith('RESULT ') ? resolve(words) : console.log(...words));
    runInContext(`delete globalThis.WebAssembly;\n${readFileSync(bundle, 'utf8')}`, context, { filename: bundle });
  });
  const crashed = native.died.then((cause) => {
    throw new Error(`the native side crashed in "${context.__runningTest}", ${cause}`);
  });
  try {
    return resultIn(await Promise.race([printed, crashed]));
  } finally {
    native.stop();
    await native.died;
  }
}

export { leftOut } from '../../../scripts/test/left-out.mjs';

const built = new Map();

function buildOnce(build, app) {
  const key = `${build.name} ${app}`;
  if (!built.has(key)) built.set(key, build(app));
  return built.get(key);
}

/** On the real iOS modules of the app's React Native. */
export function runOnIos(app, bundle, plan) {
  const device = startDevice(buildOnce(iosProgram, app), reactNativeOf(app));
  return runInBareContext(app, bundle, { ...plan, platform: 'ios' }, device);
}

const JVM_FLAGS = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx1g'];

/**
 * On the real Android modules of the app's React Native, and with `plan.sdk` of that Expo's `fetch` too. With
 * `plan.http2` React Native's speak only HTTP/2, without TLS.
 */
export async function runOnAndroid(app, bundle, plan) {
  const cacheFolder = mkdtempSync(join(tmpdir(), 'rill-android-'));
  const [classPath, main] = plan.sdk
    ? [buildOnce(expoClassPath, plan.sdk), 'ExpoBridgeKt']
    : [buildOnce(androidClassPath, app), 'MainKt'];
  const program = ['-cp', classPath, `bridge.${main}`, cacheFolder, plan.http2 ? 'http2' : 'http1'];
  const jvm = spawn('java', [...JVM_FLAGS, ...program], { stdio: ['pipe', 'pipe', 'inherit'] });
  // A write fails only once the JVM has gone, which `died` reports.
  jvm.stdin.on('error', () => {});
  const channel = {
    send: (line) => jvm.stdin.write(`${line}\n`),
    // Each message is a task of its own, as on a device.
    listen: (receive) => createInterface(jvm.stdout).on('line', (line) => setImmediate(receive, line)),
  };
  const died = once(jvm, 'exit').then(([code]) => `with ${code}`);
  try {
    return await runInBareContext(
      app,
      bundle,
      { ...plan, platform: 'android' },
      { channel, died, stop: () => jvm.kill() },
    );
  } finally {
    rmSync(cacheFolder, { recursive: true, force: true });
  }
}

export const runOnRealCode = (app, bundle, plan) =>
  (plan.platform === 'ios' ? runOnIos : runOnAndroid)(app, bundle, plan);
