// The app that runs a monitoring tool without Expo.
import './start.js';
import { device } from '../../stand-ins/device.js';
import { finish, plan } from '../plan.js';
import monitoring from './monitoring.js';
import datadog from './tools/datadog.js';
import networkLogger from './tools/network-logger.js';
import sentry from './tools/sentry.js';

const tools = { sentry, datadog, networkLogger };
const file = (uri) => ({ uri, name: 'photo.png', type: 'image/png' });

finish(monitoring(tools[plan.tool], plan.order, { origin: plan.origin, device, file }));
