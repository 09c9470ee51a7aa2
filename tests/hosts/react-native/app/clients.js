// The fixture app that runs the real clients.
import './start.js';
import { finish, plan } from './plan.js';
import 'rill-fetch/auto';
import clients from '../../../suites/clients.js';
import { runSuites } from '../../../support/harness.js';

finish(runSuites([clients], { origin: plan.origin }));
