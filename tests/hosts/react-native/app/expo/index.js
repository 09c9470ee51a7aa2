// The Expo app. `plan.run` says which of its runs this is, and `plan.control` leaves this package out.
// The first import is also the first of Expo Router's entry: it brings `location` and the wrapper of `fetch`.
import '@expo/metro-runtime';
import 'expo';
import { fetch as fetchOfExpo } from 'expo/fetch';
import { File } from 'expo-file-system';
import bodies from '../../../../suites/bodies.js';
import classes from '../../../../suites/classes.js';
import progress from '../../../../suites/progress.js';
import sending from '../../../../suites/sending.js';
import stalls from '../../../../suites/stalls.js';
import streaming from '../../../../suites/streaming.js';
import { runSuites } from '../../../../support/harness.js';
import formNames from '../form-names.js';
import monitoring from '../libraries/monitoring.js';
import sentry from '../libraries/tools/sentry.js';
import { finish, plan } from '../plan.js';
import cuts from './cuts.js';
import files from './files.js';
import kept from './kept.js';
import { asExpos, taking } from './requests.js';
import routes from './routes.js';

const { origin, platform, control, sdk } = plan;
const expoFetch = !process.env.EXPO_PUBLIC_USE_RN_FETCH;
const device = globalThis.__device;

/** Imports the package, unless this is the control, and gives what the suites need. */
function start() {
  const host = { Request, Headers };
  if (!control) require('rill-fetch/auto');
  const rill = control ? undefined : require('rill-fetch');
  return { origin, platform, sdk, control, expoFetch, device, host, rill, fetch, fetchOfExpo };
}

const runs = {
  app() {
    const throughExpo = control ? [asExpos] : [asExpos, taking, cuts];
    return runSuites(
      [kept, files, ...(control ? [] : [routes, formNames]), ...(expoFetch ? throughExpo : [])],
      start(),
    );
  },
  suites() {
    // The suites put a File in a form. Expo's `append` assigns to its `name`, which throws, with no package loaded too.
    Object.defineProperty(globalThis.File.prototype, 'name', { set() {} });
    const traits = { transport: 'react-native', reactNative: true, slow: true, rounds: 40 };
    return runSuites([classes, bodies, streaming, sending, progress, stalls], { ...start(), ...traits });
  },
  monitoring() {
    const file = (uri) => (expoFetch ? new File(uri) : { uri, name: 'photo.png', type: 'image/png' });
    return monitoring(sentry, plan.order, { origin, device, file, expoFetch });
  },
};

// The clients are thousands of modules, so one bundle has them. Metro drops this from the others.
if (process.env.EXPO_OS === 'ios' && process.env.EXPO_PUBLIC_USE_RN_FETCH !== '1') {
  runs.clients = () => {
    const context = start();
    return runSuites([require('../libraries/clients.js').default], context);
  };
}

finish(runs[plan.run]());
