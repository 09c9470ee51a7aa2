// Metro for the web with package exports off, as older Expo SDKs run it.
// Apps: oldest
// Needs: chromium
// Only with --all: it needs the oldest React Native.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { appFolder, runBundler } from '../../scripts/test/fixture-apps.mjs';
import { root } from '../../scripts/system.mjs';
import { runInBrowser } from '../support/page.mjs';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.keys(manifest.exports).filter((path) => !/dist|json/.test(path));
const names = entries.map((path) => `rill-fetch${path.slice(1)}`);

test('every entry has a place in the fields that stand in for exports', () => {
  for (const field of ['browser', 'react-native']) {
    assert.deepEqual(
      entries.filter((path) => path !== '.' && !manifest[field][path]),
      [],
      field,
    );
  }
});

for (const fields of [
  ['browser', 'module', 'main'],
  ['browser', 'main'],
]) {
  test(`every entry resolves and loads, with the fields ${fields.join(', ')}`, async () => {
    const [entry, out] = ['src', 'out'].map((folder) => join(appFolder('oldest'), folder, 'web.js'));
    const loads = names.map((name) => `'${name}': require('${name}')`);
    writeFileSync(entry, `globalThis.loaded = { ${loads.join(', ')} };`);
    runBundler('oldest', [join(root, 'tests/hosts/react-native/metro-web.cjs'), entry, out, ...fields]);
    const page = `async function main({ origin }) {
      const { method } = await (await loaded['rill-fetch'].fetch('/echo')).json();
      const storage = loaded['rill-fetch/download/opfs'].opfsStorage();
      const downloads = await loaded['rill-fetch/download'].createDownloader({ storage });
      return [method, (await downloads.add(origin + '/echo', { name: 'echo' }).done).name];
    }`;
    const prelude = `${readFileSync(out, 'utf8')}\n`;
    assert.deepEqual(await runInBrowser('chromium', page, { prelude }), ['GET', 'echo']);
  });
}
