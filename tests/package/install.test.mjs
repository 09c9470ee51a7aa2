// The package as its users get it.
// Apps: newest
// Needs: chromium
// Only with --all: the install from a git URL builds the whole package again.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import * as vite from 'vite';
import { QUIET } from '../../scripts/dependencies.mjs';
import { appFolder } from '../../scripts/test/fixture-apps.mjs';
import { consumer, tarball } from '../../scripts/test/pack.mjs';
import { output, root } from '../../scripts/system.mjs';
import { targetDir } from '../../scripts/build/toolchain.mjs';
import { client, EVENTS, GATE } from '../support/client.js';
import { withPage } from '../support/driver.mjs';
import { runInBrowser, serve } from '../support/page.mjs';
import { startServer } from '../support/server.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'rill-package-'));
const server = await startServer();
after(() => (server.close(), rmSync(scratch, { recursive: true, force: true })));

async function execute(program, args, cwd = root, env = process.env) {
  const failed = (error) => assert.fail(`${error.message}\n${error.stdout}`);
  return (await promisify(execFile)(program, args, { cwd, env }).catch(failed)).stdout;
}
const tool = (name, ...args) => execute(join(root, 'node_modules/.bin', name), args);

/** A copy of Cargo's output, so that a build from git compiles this project's crates but not their dependencies. */
function copyOfTarget() {
  const copy = join(scratch, 'target');
  for (const purpose of ['package', 'tool']) {
    cpSync(targetDir(purpose), join(copy, purpose), { recursive: true, preserveTimestamps: true });
  }
  return copy;
}

async function appWith(specifier, env) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await execute('npm', ['install', ...QUIET, specifier], folder, { ...process.env, ...env });
  return folder;
}

/** An expression that streams with `fetch`. The server holds its second half back until the first is read. */
function streamingCheck() {
  const { url } = client(server).script({ headers: EVENTS, steps: [{ text: 'first' }, GATE, { text: 'second' }] });
  const id = JSON.parse(new URL(url).searchParams.get('s')).id;
  return `(async () => {
    const chunks = [];
    for await (const chunk of (await fetch('${url}')).body) {
      chunks.push(new TextDecoder().decode(chunk));
      await fetch('${server.origin}/open?id=${id}');
    }
    return chunks.join();
  })()`;
}

async function assertStreams(folder) {
  for (const [type, load] of [
    ['module', 'import { fetch } from NAME'],
    ['commonjs', 'const { fetch } = require(NAME)'],
  ]) {
    for (const name of ["'rill-fetch'", "'rill-fetch/js'"]) {
      const code = `${load.replace('NAME', name)}; ${streamingCheck()}.then(console.log)`;
      assert.equal(await execute(process.execPath, [`--input-type=${type}`, '-e', code], folder), 'first,second\n');
    }
  }
}

test('installs from a tarball, and streams', async () => assertStreams(await appWith(tarball)));

test('installs from a git URL, and streams', async () => {
  const repository = join(scratch, 'repository');
  for (const file of output('git', ['ls-files', '--cached', '--others', '--exclude-standard']).split('\n')) {
    mkdirSync(dirname(join(repository, file)), { recursive: true });
    cpSync(join(root, file), join(repository, file));
  }
  const git = (...args) =>
    execute('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], repository);
  await git('init', '-q')
    .then(() => git('add', '-A'))
    .then(() => git('commit', '-qm', 'Test'));
  await assertStreams(await appWith(`git+${pathToFileURL(repository)}`, { RILL_TARGET_DIR: copyOfTarget() }));
});

test('is clean under publint and Are The Types Wrong', async () => {
  // Its one suggestion is to drop the `browser` field, which Metro needs for the web where it has exports off.
  assert.match(await tool('publint', '--strict', '--level', 'warning', tarball), /All good/);
  assert.match(await tool('attw', tarball), /No problems found/);
});

test('names no path of the machine that built it', () => {
  const dist = join(consumer, 'node_modules/rill-fetch/dist');
  const files = readdirSync(dist, { recursive: true }).filter((name) => /\.m?[jt]s$/.test(name));
  const texts = [
    ...files.map((name) => readFileSync(join(dist, name), 'latin1')),
    ...['fetch', 'native', 'download', 'resume'].map((name) =>
      readFileSync(join(root, `build/${name}/core.wasm`), 'latin1'),
    ),
  ];
  assert.ok(files.length > 0 && !texts.some((text) => text.includes(root) || text.includes('.cargo')));
});

test('its licence list names every crate that the cores are built on', () => {
  const flags = [
    '--locked',
    '--target',
    'wasm32-unknown-unknown',
    '--edges',
    'normal,no-proc-macro',
    '--prefix',
    'none',
  ];
  const tree = output('cargo', ['tree', '--workspace', '--exclude', 'rill-bindgen', ...flags]);
  const crates = new Set(tree.match(/^(?!rill-)[\w-]+/gm));
  const listed = readFileSync(join(consumer, 'node_modules/rill-fetch/dist/THIRD-PARTY.md'), 'utf8').split(/[\s,]+/);
  assert.ok(crates.has('serde'));
  assert.deepEqual(
    [...crates].filter((name) => !listed.includes(name)),
    [],
  );
});

test('its types fit a web app, a Node app, and the real types of the React Native modules', async () => {
  const check = async (folder, name, ...flags) => {
    cpSync(join(root, 'tests/fixtures/types', name), join(folder, name));
    const strict = [
      '--ignoreConfig',
      '--noEmit',
      '--strict',
      '--target',
      'es2022',
      '--typeRoots',
      join(root, 'node_modules/@types'),
    ];
    assert.equal(await tool('tsc', ...strict, ...flags, join(folder, name)), '');
  };
  await check(consumer, 'web.ts', '--module', 'preserve');
  await check(consumer, 'node.mts', '--module', 'nodenext', '--lib', 'es2022', '--types', 'node', '--skipLibCheck');
  await check(
    join(appFolder('newest'), 'src'),
    'native.ts',
    '--module',
    'preserve',
    '--customConditions',
    'react-native',
    '--skipLibCheck',
  );
});

test('works under Vite with no configuration, in development and built', async () => {
  const folder = await appWith(tarball);
  writeFileSync(join(folder, 'index.html'), '<script type="module" src="/main.js"></script>');
  writeFileSync(
    join(folder, 'main.js'),
    "import { createFetch } from 'rill-fetch'; window.fetch = createFetch({ transport: 'xhr' }); window.ready = true;",
  );
  const local = { host: '127.0.0.1', port: 0 };
  const settings = { root: folder, configFile: false, logLevel: 'error', server: local, preview: local };
  await vite.build(settings);
  for (const start of [async () => (await vite.createServer(settings)).listen(), () => vite.preview(settings)]) {
    const site = await start();
    await withPage(site.resolvedUrls.local[0], async (page) => {
      await page.waitForFunction('window.ready');
      assert.equal(await page.evaluate(streamingCheck()), 'first,second');
    }).finally(() => site.close());
  }
});

test('the one-file script installs itself where fetch is missing', async () => {
  const script = readFileSync(join(consumer, 'node_modules/rill-fetch/dist/rill-fetch.min.js'));
  const options = {
    head: '<script>delete window.fetch</script><script src="/rill.js"></script>',
    routes: { '/rill.js': serve('text/javascript', script) },
  };
  const page = `const main = async () => [Response === RillFetch.Response, await ${streamingCheck()}];`;
  assert.deepEqual(await runInBrowser('chromium', page, options), [true, 'first,second']);
});

test('a page that blocks WebAssembly is told of rill-fetch/js, which works there and brings streams', async () => {
  const page = `
    import 'rill-fetch/auto';
    import { fetch as blocked } from 'rill-fetch';
    import { install } from 'rill-fetch/js';
    async function main() {
      const message = await blocked('/echo').catch((error) => error.message);
      delete globalThis.ReadableStream;
      install({ force: true, transport: 'xhr' });
      return [message, await ${streamingCheck()}];
    }`;
  const [message, streamed] = await runInBrowser('chromium', page, {
    headers: { 'content-security-policy': "script-src 'self'" },
  });
  assert.match(message, /rill-fetch\/js/);
  assert.equal(streamed, 'first,second');
});

test('resumable streams and downloads work on a page that blocks WebAssembly', async () => {
  const page = `
    import { createDownloader } from 'rill-fetch/download';
    import { opfsStorage } from 'rill-fetch/download/opfs';
    import { fetch } from 'rill-fetch/js';
    import { createResumableFetch } from 'rill-fetch/resume';
    async function main() {
      const resumable = createResumableFetch({ fetch, reconnect: () => undefined });
      const downloads = await createDownloader({ storage: opfsStorage(), fetch });
      const task = downloads.add('/echo', { name: 'echo', headers: { accept: 'a/b' } });
      return [(await (await resumable('/echo')).json()).method, (await task.done).name];
    }`;
  const headers = { 'content-security-policy': "script-src 'self'" };
  assert.deepEqual(await runInBrowser('chromium', page, { headers }), ['GET', 'echo']);
});

test('install() leaves a host that streams alone unless forced, and undoes in any order', async () => {
  const page = `
    const original = [fetch, Headers, Request, Response];
    const replaced = () => [fetch, Headers, Request, Response].filter((value) => !original.includes(value)).length;
    async function main() {
      const { install } = await import('rill-fetch');
      const seen = [replaced(), (install(), replaced())];
      const [first, second] = [install({ force: true }), install({ force: true, transport: 'xhr' })];
      const { url } = await (await fetch('/echo', { cache: 'no-store' })).json();
      return [...seen, replaced(), url.includes('_='), (first(), first(), replaced()), (second(), replaced())];
    }`;
  assert.deepEqual(await runInBrowser('chromium', page), [0, 0, 4, true, 4, 0]);
});
