// Runs each example of the docs as printed. The recipes, which export something, have tests of their own.
// Needs: chromium
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { examplesIn } from '../../scripts/test/doc-examples.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';
import { fileRoute, signedRoutes } from '../support/file-route.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { runInBrowser, serve } from '../support/page.mjs';
import { pattern, startServer } from '../support/server.mjs';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
const routes = { '/events': serve('text/event-stream', 'data: é'), '/file': fileRoute({ bytes: pattern(1000) }) };
routes['/feed'] = (request, response) => {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  response.end(request.headers['last-event-id'] ? 'data: [DONE]\n\n' : 'id: 1\ndata: é\n\n');
};
Object.assign(routes, signedRoutes({ bytes: pattern(10_000_000) }, 2));

/** What each example prints, page by page. */
const PRINTED = {
  'README.md': [/^data: é$/],
  'docs/api.md': [/"url":"\/echo\?_=\d+"/, /^true$/, /^true$/],
  'docs/downloads.md': [
    /done 1000 1000\n\[ \{ name: 'talk.mp4', size: 1000 \} \]/,
    /^(expired at \d+\n)+done 10000000\n$/,
    /^file:\/\/\/documents\/downloads\/talk.mp4$/,
  ],
  'docs/resume.md': [/^open\nwaiting\nreconnecting\nopen\nid: 1\ndata: é\n\ndata: \[DONE]\n\n$/],
  'docs/progress.md': [/sent 200000 of 200000\n200$/, /^true wifi$/, /^upload 8\n[^]*status 200$/],
  'docs/react-native.md': [/^$/, /^$/, /^$/],
};

async function inNode(code) {
  const [server, cwd] = [await startServer(routes), mkdtempSync(join(consumer, 'example-'))];
  const run = promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', code.replaceAll('https://example.com', server.origin)],
    { cwd },
  );
  return (await run.finally(() => (server.close(), rmSync(cwd, { recursive: true })))).stdout;
}

async function inChromium(code) {
  const standIn = (name) => join(root, 'tests/hosts/react-native/stand-ins', name);
  const alias = {
    '@react-native-community/netinfo': standIn('netinfo.js'),
    'expo-file-system': standIn('expo-file-system.js'),
    'expo/fetch': standIn('expo-fetch.js'),
  };
  const example = await bundleForBrowser(code.replaceAll('https://example.com', ''), { format: 'esm', alias });
  const page = `async function main() {
    const [lines, path] = [[], '/example.js'];
    console.log = (...values) => lines.push(values.map((value) => (typeof value === 'string' ? value : JSON.stringify(value))).join(' '));
    await import(path);
    return lines.join('\\n');
  }`;
  return runInBrowser('chromium', page, { routes: { ...routes, '/example.js': serve('text/javascript', example) } });
}

for (const page of pages) {
  examplesIn(page)
    .filter((code) => !/^export /m.test(code))
    .forEach((code, index) => {
      test(`${page}, example ${index + 1}`, async () =>
        assert.match(await (code.includes('/download/node') ? inNode : inChromium)(code), PRINTED[page][index]));
    });
}

test('every link between the pages leads to a file and a heading', () => {
  const read = (path) => readFileSync(path, 'utf8');
  const anchors = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages.map((name) => join(root, name))) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!http)([^#)]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      assert.ok(existsSync(target) && (!anchor || anchors(target).includes(anchor)), `${page}: ${link}`);
    }
  }
});
