// The harness's own comparison, on which every shared suite relies.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { equal } from '../support/harness.js';

const bytes = (...values) => Uint8Array.from(values);
const error = new Error('one');

const DIFFERENT = {
  'two errors': [error, new Error('one')],
  'an error and an empty object': [error, {}],
  'two ArrayBuffers': [bytes(1).buffer, bytes(2).buffer],
  'an ArrayBuffer and a view of it': [bytes(1).buffer, bytes(1)],
  'long byte arrays inside a list': [[new Uint8Array(100)], [new Uint8Array(100).fill(1)]],
  'NaN and null': [NaN, null],
  'undefined and null inside a list': [[undefined], [null]],
  'a missing key and an undefined one': [{}, { key: undefined }],
  'two functions': [() => 1, () => 2],
  'two maps': [new Map([[1, 2]]), new Map()],
  'a hole and a value': [new Array(1), [1]],
};

const SAME = {
  NaN: [NaN, NaN],
  'one error': [[error], [error]],
  'views at different offsets': [bytes(9, 1, 2).subarray(1), bytes(1, 2)],
  'two ArrayBuffers': [bytes(1).buffer, bytes(1).buffer],
  'values from another realm': [runInNewContext('({ list: [new Uint8Array(1)] })'), { list: [bytes(0)] }],
};

for (const [name, [first, second]] of Object.entries(DIFFERENT)) {
  test(`equal tells apart ${name}`, () => {
    assert.throws(() => equal(first, second), /expected .+, got .+/);
    assert.throws(() => equal(second, first), /expected .+, got .+/);
  });
}

for (const [name, [first, second]] of Object.entries(SAME)) {
  test(`equal accepts ${name}`, () => assert.doesNotThrow(() => equal(first, second)));
}
