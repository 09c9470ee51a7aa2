// Each module uses only those below it. Cargo sees to that between crates, and this does within them.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/system.mjs';

const withoutComments = (source) => source.replace(/^\s*\/\/.*/gm, '');

/** The modules that a file declares, in its order, which is from the top layer down. */
const declaredIn = (source) => Array.from(source.matchAll(/^(?:pub )?mod (\w+);/gm), (match) => match[1]);

/** The paths that a file reaches through `crate::` and `super::`, from the crate's root, as arrays. */
function pathsIn(source, module) {
  const paths = withoutComments(source).matchAll(/\b(crate::|(?:super::)+)((?:\w+::)*)(\{[^;]*|\w+|\*)/g);
  return Array.from(paths).flatMap(([, start, middle, end]) => {
    const base = start === 'crate::' ? [] : module.slice(0, -start.match(/super/g).length);
    const members = end.replace(/::\{[^}]*\}/g, '').match(/[\w:*]+/g);
    return members.map((member) => [...base, ...(middle + member).split('::')]);
  });
}

/** Each file of a crate, with the path of its module and what it uses. */
function filesOf(folder) {
  const names = readdirSync(join(root, folder), { recursive: true });
  return names
    .filter((name) => name.endsWith('.rs') && name !== 'lib.rs')
    .map((name) => {
      const module = name.replace(/([\\/]mod)?\.rs$/, '').split(sep);
      return { module, uses: pathsIn(readFileSync(join(root, folder, name), 'utf8'), module) };
    });
}

const usesWhere = (files, isWrong) =>
  files.flatMap(({ module, uses }) =>
    uses.filter((path) => isWrong(module, path)).map((path) => `${module.join('::')} uses ${path.join('::')}`),
  );

const upwardUses = (files, layers) => usesWhere(files, ([from], [to]) => layers.indexOf(to) < layers.indexOf(from));

test('the check finds an upward use, however it is spelled', () => {
  const spellings = [
    'use crate::top::Thing;',
    'use super::super::top;',
    'use crate::{low::{a, b}, top};',
    'use crate::*;',
    'fn f() { crate::top::f() }',
  ];
  const check = (source) => upwardUses([{ module: ['low', 'a'], uses: pathsIn(source, ['low', 'a']) }], ['top', 'low']);
  for (const source of spellings) assert.equal(check(source).length, 1, source);
  assert.deepEqual(check('use super::top;\n// crate::top\nuse crate::low::top;'), []);
});

for (const folder of ['src', 'crates/download/src', 'crates/resume/src']) {
  test(`each module of ${folder} uses only those below it`, () => {
    const layers = declaredIn(readFileSync(join(root, folder, 'lib.rs'), 'utf8'));
    assert.ok(layers.length > 3);
    assert.deepEqual(upwardUses(filesOf(folder), layers), []);
  });
}

test('a transport is named only in its own folder and in api/choice.rs', () => {
  const intrudes = (module, [layer, transport]) =>
    layer === 'transport' && module.join() !== 'api,choice' && !(module[0] === layer && module[1] === transport);
  assert.deepEqual(usesWhere(filesOf('src'), intrudes), []);
});

/** The folders of the shim, from the top down. Those on one line do not use each other. */
const SHIM = [
  ['entries'],
  ['download', 'resume'],
  ['retry'],
  ['install'],
  ['classes'],
  ['core'],
  ['platform'],
  ['native'],
  ['streams'],
  ['base'],
];
const shim = join(root, 'js');
const depthOf = (folder) => SHIM.findIndex((layer) => layer.includes(folder));

/** The imports of a file of the shim that go up or sideways, or from or to a folder that is no layer. */
function wrongImports(name, source) {
  const [own] = name.split(sep);
  const isWrong = (path) => {
    // Only an optional module may use the package by name. It then gets the built entry, as an app does.
    if (path.startsWith('rill-fetch')) return depthOf(own) >= depthOf('install');
    const [other] = path === '#platform' ? ['platform'] : relative(shim, join(shim, name, '..', path)).split(sep);
    return other !== own && depthOf(other) <= depthOf(own);
  };
  const paths = Array.from(
    source.matchAll(/(?:from|import) '((?:\.|#platform|rill-fetch)[^']*)'/g),
    (match) => match[1],
  );
  return depthOf(own) < 0 ? [`${name} is in no layer`] : paths.filter(isWrong).map((path) => `${name} uses ${path}`);
}

test('the check of the shim finds an upward import, a sideways one and a loose file', () => {
  const found = (name, path) => wrongImports(join(...name.split('/')), `import { a } from '${path}';`).length;
  assert.equal(found('base/a.ts', '#platform'), 1);
  assert.equal(found('core/a.ts', '../classes/b'), 1);
  assert.equal(found('core/a.ts', 'rill-fetch'), 1);
  assert.equal(found('resume/a.ts', '../download/b'), 1);
  assert.equal(found('loose.ts', './base/b'), 1);
  assert.equal(found('core/a.ts', '../base/b') + found('download/a.ts', 'rill-fetch'), 0);
});

test('each folder of the shim uses only those below it', () => {
  const names = readdirSync(shim, { recursive: true }).filter((name) => name.endsWith('.ts'));
  assert.ok(names.length > 30);
  assert.deepEqual(
    names.flatMap((name) => wrongImports(name, readFileSync(join(shim, name), 'utf8'))),
    [],
  );
});
