// The fixture app that runs the real clients.
import { finish, plan } from './start.js';
import 'rill-fetch/auto';
import clients from '../../suites/clients.js';
import { runSuites } from '../../support/harness.js';

finish(runSuites([clients], { origin: plan.origin }));
