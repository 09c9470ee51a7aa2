// The fixture app as a development build.
import './start.js';
import { finish, plan } from './plan.js';
import 'rill-fetch/auto';
import { runSuites } from '../../../support/harness.js';
import connections from './connections.js';
import lossWarnings from './loss-warnings.js';

finish(runSuites([connections, lossWarnings], { ...plan, fetch, warns: true }));
