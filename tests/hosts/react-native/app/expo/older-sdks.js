// An app with the fetch of an older Expo SDK, and nothing else of Expo. `plan.control` leaves this package out.
import '../start.js';
import '../../expo/stand-ins/modules.js';
import progress from '../../../../suites/progress.js';
import sending from '../../../../suites/sending.js';
import stalls from '../../../../suites/stalls.js';
import streaming from '../../../../suites/streaming.js';
import { runSuites } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';
import { finish, plan } from '../plan.js';
import cuts from './cuts.js';
import races from './races.js';
import { asExpos, taking } from './requests.js';

const { sdk, control, engine } = plan;

// What Expo's own start-up and today's Hermes give.
globalThis.ReadableStream = require('web-streams-polyfill').ReadableStream;
globalThis.TextDecoder = engine.TextDecoder;
globalThis.TextEncoder = class {
  encode = (text) => new Uint8Array(new engine.TextEncoder().encode(text));
};

const fetchOfExpo = (sdk === 54 ? require('expo-54/src/winter/fetch/fetch') : require('expo-57/src/winter/fetch/fetch'))
  .fetch;

/** SDK 54 has its fetch only as a module, and later ones make it the global. */
function start() {
  const context = { ...plan, device, fetchOfExpo, fetch: fetchOfExpo };
  if (control) return context;
  const host = { Request, Headers };
  const hostFetch = sdk < 56 ? fetchOfExpo : undefined;
  if (!hostFetch) globalThis.fetch = Object.defineProperty(fetchOfExpo, Symbol.for('expo.builtin'), { value: true });
  const rill = require('rill-fetch');
  rill.install({ hostFetch });
  const traits = { transport: 'react-native', reactNative: true, expoFetch: true, slow: true, rounds: 40 };
  return { ...context, ...traits, host, hostFetch, rill, fetch };
}

finish(
  runSuites(control ? [asExpos, races] : [asExpos, races, taking, cuts, streaming, sending, progress, stalls], start()),
);
