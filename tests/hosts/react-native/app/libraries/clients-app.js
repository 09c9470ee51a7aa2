// The app that runs the real clients without Expo.
import './start.js';
// React Native's own URL lacks setters that some of the clients use.
import 'react-native-url-polyfill/auto';
import 'rill-fetch/auto';
import * as rill from 'rill-fetch';
import { runSuites } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';
import { finish, plan } from '../plan.js';
import clients from './clients.js';
import warnings from './warnings.js';

finish(runSuites([clients, warnings], { origin: plan.origin, device, fetch, rill }));
