// Runs the docs' examples for Node and browsers as printed, and checks the links. docs-native.test.mjs runs those for
// React Native, and tests/support/examples.mjs says what each must do.
// Needs: chromium
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';
import { exampleRoutes, examples, pages, unusedExpectations, withExampleServer } from '../support/examples.mjs';
import { bundleForBrowser } from '../support/packed.mjs';
import { runInBrowser, serve } from '../support/page.mjs';

const inNode = (code) =>
  withExampleServer(async (origin) => {
    const cwd = mkdtempSync(join(consumer, 'example-'));
    const args = ['--input-type=module', '-e', code.replaceAll('https://example.com', origin)];
    try {
      return (await promisify(execFile)(process.execPath, args, { cwd })).stdout;
    } finally {
      rmSync(cwd, { recursive: true });
    }
  });

async function inChromium(code) {
  const example = await bundleForBrowser(code.replaceAll('https://example.com', ''), { format: 'esm' });
  const page = `async function main() {
    const lines = [];
    const format = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
    console.log = (...values) => {
      lines.push(values.map(format).join(' '));
      navigator.sendBeacon('/printed');
    };
    // In a variable, so that the bundler leaves the import to the browser.
    const path = '/example.js';
    await import(path);
    return lines.join('\\n');
  }`;
  const routes = { ...exampleRoutes(), '/example.js': serve('text/javascript', example) };
  return runInBrowser('chromium', page, { routes });
}

test('every example has an entry in tests/support/examples.mjs, and every entry has an example', () => {
  const unknown = examples.filter(({ prints }) => !prints).map(({ name }) => name);
  assert.deepEqual({ unknown, unusedExpectations }, { unknown: [], unusedExpectations: [] });
});

for (const [host, run] of Object.entries({ node: inNode, chromium: inChromium })) {
  for (const example of examples.filter(({ hosts }) => hosts.includes(host))) {
    const { name, beforehand = '', code, afterwards = '', prints } = example;
    test(`${name}, in ${host}`, async () => assert.match(await run(beforehand + code + afterwards), prints));
  }
}

test("the README's conditional import loads nothing in a browser that streams", async () => {
  const load = "import('rill-fetch/auto')";
  const { code } = examples.find((example) => example.code.includes(load));
  assert.equal(await inChromium(code.replace(load, "console.log('loaded')")), '');
});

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
