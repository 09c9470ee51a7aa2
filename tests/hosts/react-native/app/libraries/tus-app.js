// The app that runs the recipe for resumable uploads on a file of the device.
import '../start.js';
import 'react-native/Libraries/Core/setUpNavigator';
import 'rill-fetch/auto';
import tus from '../../../../suites/tus.js';
import { pattern, runSuites } from '../../../../support/harness.js';
import { device } from '../../stand-ins/device.js';
import { finish, plan } from '../plan.js';

const uri = 'file:///tus/video.mp4';
device.files.set(uri, pattern(plan.size));

const file = async () => (await fetch(uri)).blob();
finish(runSuites([tus], { origin: plan.origin, size: plan.size, file }));
