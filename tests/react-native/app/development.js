// The fixture app as a development build.
import './start.js';
import { finish, plan } from './plan.js';
import 'rill-fetch/auto';
import { runSuites } from '../../support/harness.js';
import connections from './connections.js';

finish(runSuites([connections], { ...plan, fetch, warns: true }));
