// Runs a Metro bundle: on Hermes with scripted replies, or in a bare Node context with real HTTP.
import { execFile } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { promisify } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import { createGunzip } from 'node:zlib';
import { hermes } from '../../scripts/fixture-apps.mjs';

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

async function compile(bundle) {
  writeFileSync(`${bundle}.src`, `var __plan = JSON.parse('${BLANK_PLAN}');\n${readFileSync(bundle, 'utf8')}`);
  await execute(hermes('hermesc'), ['-w', '-O', '-emit-binary', '-out', `${bundle}.hbc`, `${bundle}.src`]);
  return readFileSync(`${bundle}.hbc`);
}

/** From bytecode, as in a release build. Hermes takes no input, so the plan is written into a string of it. */
export async function runOnHermes(bundle, plan) {
  if (!compiled.has(bundle)) compiled.set(bundle, compile(bundle));
  const bytecode = Buffer.from(await compiled.get(bundle));
  bytecode.write(JSON.stringify({ origin: 'http://scripted.test', ...plan }).padEnd(BLANK_PLAN.length), bytecode.indexOf(BLANK_PLAN));
  const file = `${bundle}.${runs++}.hbc`;
  writeFileSync(file, bytecode);
  const { stdout } = await execute(hermes('hermes'), [file], { maxBuffer: 1e8 }).finally(() => rmSync(file));
  return resultIn(stdout.split('\n'));
}

/** What the native side does beneath both stand-ins: it follows redirects and inflates gzip. */
function wire({ method, url, headers, body }, sink) {
  const target = new URL(url);
  if (target.hostname !== '127.0.0.1') throw new Error(`the stand-in reaches only the test server, not ${url}`);
  let cancel;
  let live = true;
  const once = (action) => (value) => live && ((live = false), action(value));
  const fail = once((error) => sink.error(error.message));
  const request = httpRequest(target, { method, headers: Object.fromEntries(headers), agent: false }, (response) => {
    if (response.statusCode === 302) {
      live = false;
      response.resume();
      cancel = wire({ method, url: new URL(response.headers.location, url).href, headers, body }, sink);
      return;
    }
    const raw = response.rawHeaders;
    sink.head(response.statusCode, raw.flatMap((name, index) => (index % 2 ? [] : [[name, raw[index + 1]]])), target.href);
    const decoded = response.headers['content-encoding'] === 'gzip' ? response.pipe(createGunzip()) : response;
    decoded.on('data', (chunk) => live && sink.data(new Uint8Array(chunk))).on('end', once(sink.end));
    response.on('error', fail);
  });
  request.on('error', fail).end(body && Buffer.from(body));
  cancel = once(() => request.destroy());
  return () => cancel();
}

/** A new context has only the language's own globals: no fetch, streams, URL or text classes. */
export function runInNode(bundle, plan) {
  return new Promise((resolve) => {
    const print = (...words) => (String(words[0]).startsWith('RESULT ') ? resolve(words) : console.log(...words));
    const context = createContext({ __plan: { ...plan, http: true }, __wire: wire, print, setTimeout, clearTimeout, setImmediate, queueMicrotask });
    runInContext(`delete globalThis.WebAssembly;\n${readFileSync(bundle, 'utf8')}`, context, { filename: bundle });
  }).then(resultIn);
}
