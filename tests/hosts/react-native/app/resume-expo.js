// rill-fetch/resume on Expo's fetch: through this package's, and on Expo's alone.
import './start.js';
import '../expo/stand-ins/modules.js';
import resume from '../../../suites/resume.js';
import { runSuites } from '../../../support/harness.js';
import { finish, plan } from './plan.js';

// Expo's start-up brings these before its fetch is used.
require('rill-fetch/auto');

const { fetch: expoFetch } =
  plan.sdk === 57 ? require('expo-57/src/winter/fetch/fetch') : require('expo-59/src/winter/fetch/fetch');
const { createResumableFetch } = require('rill-fetch/resume');

const own = require('rill-fetch').createFetch({ hostFetch: expoFetch });
const context = { ...plan, createResumableFetch, hidesCuts: true };
const runs = [runSuites([resume], { ...context, fetch: own, label: 'own fetch' })];
// Before SDK 58, Expo's own body never ends if its connection was cut before the first read.
if (plan.sdk >= 58) {
  runs.push(
    runSuites([resume], {
      ...context,
      fetch: expoFetch,
      asciiHeadersOnly: true,
      label: "Expo's fetch alone",
      seed: plan.seed + 1,
    }),
  );
}
finish(Promise.all(runs).then((results) => results.flat()));
