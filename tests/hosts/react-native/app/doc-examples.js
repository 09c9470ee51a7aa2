// Runs one example from the docs and reports what it logged. tests/package/docs-native.test.mjs writes the examples.
import './start.js';
import { fromText } from '../stand-ins/bytes.js';
import { device } from '../stand-ins/device.js';
import { finish, plan } from './plan.js';

const ignore = () => {};

/** A stand-in for the native module of an app that stays in the foreground. */
const AppState = {
  getConstants: () => ({ initialAppState: 'active' }),
  getCurrentAppState: (report) => report({ app_state: 'active' }),
  addListener: ignore,
  removeListeners: ignore,
};

/** Each loader requires one example's module, and `plan.index` picks the one to run. */
export function runExample(loaders) {
  const findModule = globalThis.__turboModuleProxy;
  globalThis.__turboModuleProxy = (name) => (name === 'AppState' ? AppState : findModule(name));
  if (plan.sdk) require('../expo/stand-ins/modules.js');
  device.files.set('file:///documents/recording', fromText('a recording'));

  const lines = [];
  console.log = (...values) => {
    lines.push(values.join(' '));
    plan.onPrint();
  };
  const example = loaders[plan.index]().default;
  finish(example().then(() => lines.join('\n')));
}
