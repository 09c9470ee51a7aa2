// The globals that `rill-fetch/auto` declares, with React Native's types, the DOM's and Node's.
// Apps: oldest, newest
import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { examplesIn } from '../../scripts/test/doc-examples.mjs';
import { appFolder } from '../../scripts/test/fixture-apps.mjs';
import { leftOut } from '../../scripts/test/left-out.mjs';
import { consumer } from '../../scripts/test/pack.mjs';
import { root } from '../../scripts/system.mjs';

/** The errors in the app's two files and in this package's declarations, or of a global that others declare too. */
function errorsIn(folder, { lib = [], start = '', ...more }) {
  const [readme, globals] = ['readme.ts', 'globals.ts'].map((name) => join(folder, name));
  // The example is JavaScript. As in a browser, a strict program must say that this response has a body.
  writeFileSync(readme, start + examplesIn('README.md')[0].replace('of response.body)', 'of response.body!)'));
  cpSync(join(root, 'tests/fixtures/types/globals.ts'), globals);
  const settings = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    module: 'preserve',
    lib: ['es2022', ...lib],
    ...more,
  };
  const program = ts.createProgram([readme, globals], ts.convertCompilerOptionsFromJson(settings, folder).options);
  const isChecked = ({ fileName }) =>
    [readme, globals].includes(fileName) ||
    /\/rill-fetch\/dist\/|@types\/node\/(util|stream\/web)\.d\.ts/.test(fileName);
  return program
    .getSourceFiles()
    .filter(isChecked)
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

const typeRoots = [join(root, 'node_modules/@types')];
const native = { start: "import 'react-native';\n", types: [], customConditions: ['react-native'] };
const inApp = (app) => join(appFolder(app), 'src');

const HOSTS = {
  'the oldest React Native': [inApp('oldest'), native, leftOut('oldest')],
  'the newest React Native': [inApp('newest'), native],
  "React Native and Node's types": [inApp('newest'), { ...native, types: ['node'], typeRoots }],
  'the DOM': [consumer, { lib: ['dom'], types: [] }],
  Node: [consumer, { types: ['node'], typeRoots }],
  "the DOM and Node's types": [consumer, { lib: ['dom'], types: ['node'], typeRoots }],
};

for (const [name, [folder, settings, skip]] of Object.entries(HOSTS)) {
  test(`the README's example and the added globals check with ${name}`, { skip }, () => {
    assert.deepEqual(errorsIn(folder, settings), []);
  });
}
