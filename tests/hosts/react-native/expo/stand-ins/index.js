// The native side of the Expo app. It is in place before the app's bundle starts, as on a device.
import '../../stand-ins/whole-app.js';
import './modules.js';
import { device } from '../../stand-ins/device.js';

globalThis.__device = device;
