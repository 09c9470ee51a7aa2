// An app with other libraries and polyfills beside this package. Each run needs a fresh start.
import '../start.js';
import { runSuites } from '../../../../support/harness.js';
import { finish, plan } from '../plan.js';
import decoding from './decoding.js';
import keptFetch from './kept-fetch.js';
import laterAuto from './later-auto.js';
import msw from './msw.js';
import oldStreams from './old-streams.js';
import randomReads from './random-reads.js';

const suites = { decoding, keptFetch, laterAuto, msw, oldStreams, randomReads };

finish(runSuites([suites[plan.run]], plan));
