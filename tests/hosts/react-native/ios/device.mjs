// Starts the program that scripts/test/ios.mjs has compiled, and stands between it, JavaScript and the network.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { hop } from './network.mjs';

function mapStrings(value, convert) {
  if (typeof value === 'string') return convert(value);
  if (Array.isArray(value)) return value.map((each) => mapStrings(each, convert));
  if (!value || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, mapStrings(each, convert)]));
}

const pack = (text) => Buffer.from(text, 'utf16le').toString('base64');
const unpack = (text) => Buffer.from(text, 'base64').toString('utf16le');

/** TurboModules leave out a member that is null. */
const withoutNull = (_, value) => value ?? undefined;

/**
 * A model of the string conversions in RCTTurboModule.mm, chosen by that file's text. Arguments lose a leading U+FEFF.
 * Where they go through a C string, arguments and results end at a NUL. Events take another way, which keeps both.
 */
function conversionsOf(reactNative) {
  const file = 'ReactCommon/react/nativemodule/core/platform/ios/ReactCommon/RCTTurboModule.mm';
  const source = readFileSync(join(reactNative, file), 'utf8');
  const usesCStrings = source.includes('stringWithUTF8String:value.utf8(runtime).c_str()');
  const cut = (text) => (usesCStrings ? text.split('\0')[0] : text);
  return { toNative: (text) => cut(text.toWellFormed()).replace(/^\ufeff/, ''), toJs: cut };
}

/** Gives the channel that stand-ins/bridge.js speaks through, the way to stop, and a promise of the cause of death. */
export function startDevice(program, reactNative) {
  const { toNative, toJs } = conversionsOf(reactNative);
  const child = spawn(program, { stdio: ['pipe', 'pipe', 'inherit'] });
  // A write fails only once the program has gone, which `died` reports.
  child.stdin.on('error', () => {});
  const hops = new Map();
  const batch = [];
  let listener;
  let exception;

  function tell(message) {
    batch.push(mapStrings(message, pack));
    if (batch.length === 1) setImmediate(() => child.stdin.write(`${JSON.stringify(batch.splice(0), withoutNull)}\n`));
  }

  function receive(message) {
    const { start: task, cancel, crash } = message;
    if (task) {
      hops.set(
        task,
        hop(message, (what, value) => tell({ task, what, value })),
      );
    } else if (cancel) {
      hops.get(cancel)?.();
      tell({ task: cancel, what: 'end', value: 'cancelled' });
    } else if (crash) {
      exception = crash;
    } else {
      // Each message is a task of its own, as on a device.
      setImmediate(listener, JSON.stringify(message.event ? message : mapStrings(message, toJs)));
    }
  }

  createInterface(child.stdout).on('line', (line) => receive(mapStrings(JSON.parse(line), unpack)));
  return {
    channel: {
      send: (line) => tell(mapStrings(JSON.parse(line), toNative)),
      listen: (given) => (listener = given),
    },
    died: once(child, 'close').then(([code, signal]) => exception ?? `with ${code ?? signal}`),
    stop() {
      hops.forEach((cancel) => cancel());
      child.kill();
    },
  };
}
