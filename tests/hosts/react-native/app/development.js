// The fixture app as a development build.
import './start.js';
import { finish, plan } from './plan.js';
import 'rill-fetch/auto';
import { runSuites } from '../../../support/harness.js';
import connections from './connections.js';
import suspicions from './suspicions.js';

finish(runSuites([connections, suspicions], { ...plan, fetch, warns: true }));
