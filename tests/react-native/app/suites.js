// The fixture app. `plan.run` says which of its runs this is, since some need a fresh start.
import './start.js';
import { finish, plan } from './plan.js';
import bodies from '../../suites/bodies.js';
import classes from '../../suites/classes.js';
import codecs from '../../suites/codecs.js';
import progress from '../../suites/progress.js';
import sending from '../../suites/sending.js';
import streaming from '../../suites/streaming.js';
import { runSuites } from '../../support/harness.js';
import blobClasses from './blob-classes.js';
import { cloneShim, cloneShimInUse } from './clones.js';
import downloads from './downloads.js';
import habits from './habits.js';
import native from './native.js';
import signs from './signs.js';
import { firstRequest, foreignBlob, ownStreams } from './start-up.js';
import text from './text.js';

const context = { origin: plan.origin, platform: plan.platform, transport: 'react-native', reactNative: true, slow: true, rounds: 40, hidesCuts: plan.real };

const runs = {
  firstRequest: () => runSuites([firstRequest], context),
  ownStreams: () => runSuites([ownStreams], context),
  foreignBlob: () => runSuites([foreignBlob], context),
  cloneShim: () => runSuites([cloneShim], context),
  cloneShimInUse: () => runSuites([cloneShimInUse], context),
  all() {
    const host = { Request, Headers };
    require('rill-fetch/auto');
    const suites = [classes, bodies, codecs, streaming, sending, progress, native, text, signs, habits, blobClasses, ...(plan.http ? [downloads] : [])];
    return runSuites(suites, { ...context, host, rill: require('rill-fetch'), fetch });
  },
};

finish(runs[plan.run]());
