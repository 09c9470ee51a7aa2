// rill-fetch/resume in an app, on this package's fetch and on a wrapper of the app's that hides it.
import './start.js';
import resume, { withScripts } from '../../../suites/resume.js';
import { runSuites } from '../../../support/harness.js';
import { finish, plan } from './plan.js';

require('rill-fetch/auto');
const { createResumableFetch } = require('rill-fetch/resume');

const own = globalThis.fetch;
const wrapper = (input, init) => own(input, { ...init, stallTimeout: undefined });
const context = { ...plan, createResumableFetch, hidesCuts: plan.platform === 'android' };

const suite = plan.http ? resume : withScripts;
const runs = [
  runSuites([suite], { ...context, fetch: own, label: 'own fetch' }),
  runSuites([suite], { ...context, fetch: wrapper, label: 'a wrapper', seed: plan.seed + 1 }),
];
finish(Promise.all(runs).then((results) => results.flat()));
