// Rust and TypeScript pass enums as numbers and records as arrays, so both sides must list them in the same order.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/system.mjs';

/** The source of a file, or of every file in a folder, without comments. */
function sourceOf(path) {
  const isFile = (name) => /\.(rs|ts)$/.test(name);
  const names = isFile(path) ? [''] : readdirSync(join(root, path), { recursive: true }).filter(isFile);
  const source = names.map((name) => readFileSync(join(root, path, name), 'utf8')).join('\n');
  return source.replace(/^\s*(\/\/.*|\/\*\*[^]*?\*\/)/gm, '');
}

/** What the first group of `pattern` matches in that source. */
function find(path, pattern) {
  const match = pattern.exec(sourceOf(path));
  assert.ok(match, `${path} has nothing that matches ${pattern}`);
  return match[1];
}

const wordsIn = (text) => text.match(/\w+/g);
const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** An explicit value shows up as one more word, and so as a difference. */
const variantsOf = (path, name) => wordsIn(find(path, new RegExp(`enum ${name} \\{([^}]+)\\}`)));

function fieldsOf(path, name) {
  const body = find(path, new RegExp(`struct ${name} \\{([^}]+)\\}`));
  return Array.from(body.matchAll(/(\w+): (.+),/g), ([, field, type]) => ({ name: camelCase(field), type }));
}

for (const [rustPath, rustName, shimPath, shimName] of [
  ['src/platform', 'Warning', 'js/native', 'Warning'],
  ['src/body', 'Source', 'js/core', 'BodyKind'],
]) {
  test(`${shimName} has the same variants in Rust and TypeScript`, () => {
    assert.deepEqual(variantsOf(shimPath, shimName), variantsOf(rustPath, rustName));
  });
}

test("the body's readers are in the order of Format", () => {
  const readers = wordsIn(find('js/classes/body.ts', /READERS = \[(.+)\]/));
  const formats = variantsOf('src/body', 'Format').map((name) => name[0].toLowerCase() + name.slice(1));
  assert.deepEqual([...readers, 'upload'], formats);
});

test('the fields of Options are in the order of their names', () => {
  const names = wordsIn(find('src/api/options.rs', /text!\("(cacheBusting [^"]+)"/));
  const fields = fieldsOf('src/api/options.rs', 'Options').map(({ name }) => name.replace(/^stall$/, 'stallTimeout'));
  assert.deepEqual(fields, names);
});

test('the fields, names and conversions of Init are in the same order', () => {
  const path = 'src/message/init.rs';
  const fields = fieldsOf(path, 'Init');
  assert.equal(fields.pop().name, 'given');

  const names = wordsIn(find(path, /NAMES: &str = "([^"]+)"/));
  assert.deepEqual(
    fields.map(({ name }) => name.replace('textStreaming', 'reactNative')),
    names,
  );
  assert.equal(Number(find(path, /STANDARD_MEMBERS: u32 = \(1 << (\d+)\)/)), names.indexOf('window') + 1);

  const typeOfKind = {
    Any: 'Option<Value>',
    AtLeast: 'Option<f64>',
    Callback: 'Option<Function>',
    Flag: 'bool',
    Headers: 'Option<ConvertedHeaders>',
    Method: 'Option<Text>',
    OneOf: 'Option<Text>',
    ReactNative: 'Option<Value>',
    Signal: 'Option<Signal>',
    String: 'Option<Text>',
  };
  const kinds = find(path, /static MEMBERS: .* = \[([^]+?)\n\];/).match(/(?<=Kind::)\w+/g);
  assert.deepEqual(
    kinds.map((kind) => typeOfKind[kind]),
    fields.map(({ type }) => type),
  );
});
