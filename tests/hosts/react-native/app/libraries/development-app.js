// A development build. It leaves out the rest of React Native's start-up, which would look for a development server.
import '../../stand-ins/whole-app.js';
import '../start.js';
import 'react-native-url-polyfill/auto';
import 'rill-fetch/auto';
import { runSuites } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';
import { finish, plan } from '../plan.js';
import warnings from './warnings.js';

finish(runSuites([warnings], { origin: plan.origin, device, fetch, development: true }));
