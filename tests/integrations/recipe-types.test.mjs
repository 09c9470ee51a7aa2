// The recipes of docs/recipes.md pass a strict type check, against the packed package and the real libraries' types.
// Apps: newest, libraries
// Only with --all: it checks against the types of ten libraries.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { readRecipes } from '../../scripts/test/doc-examples.mjs';
import { appFolder } from '../../scripts/test/fixture-apps.mjs';

// Inside the app, imports find React Native and the packed package, and the clients at the top of the checkout.
const folder = join(appFolder('newest'), 'out/recipe-types');
const library = (name) => [join(appFolder('libraries'), 'node_modules', name)];

test('the recipes pass strict tsc, with the settings of an Expo app', () => {
  mkdirSync(folder, { recursive: true });
  const wrong = { name: 'wrong', ts: "import { useState } from 'react';\nuseState<number>('text');" };
  const files = [{ name: 'start', ts: "import 'rill-fetch/auto';" }, wrong, ...readRecipes()].map((recipe) => {
    const path = join(folder, `${recipe.name}.ts`);
    writeFileSync(path, recipe.ts);
    return path;
  });
  const settings = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noEmit: true,
    target: 'es2022',
    module: 'preserve',
    lib: ['es2022', 'dom', 'dom.iterable', 'dom.asynciterable'],
    types: [],
    customConditions: ['react-native'],
    paths: { react: library('@types/react'), 'tus-js-client': library('tus-js-client') },
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, folder).options);
  function errorsIn(path) {
    const file = program.getSourceFile(path);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return errors.map(({ messageText }) => `${path}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  }
  assert.match(errorsIn(files[1]).join(), /'string' is not assignable/);
  assert.deepEqual(files.slice(2).flatMap(errorsIn), []);
});
