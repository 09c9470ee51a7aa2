// The programs that were written against releases 0.1.0, 0.2.0 and 0.3.0, on React Native.
import './start.js';
import 'rill-fetch/auto';
import { blobUtilStorage } from 'rill-fetch/download/blob-util';
import { expoStorage } from 'rill-fetch/download/expo';
import anywhere from '../../../suites/released/0.2.0-anywhere.js';
import nativeAdditions from '../../../suites/released/0.2.0-native.js';
import resuming from '../../../suites/released/0.3.0-anywhere.js';
import laterNativeAdditions from '../../../suites/released/0.3.0-native.js';
import downloads from '../../../suites/released/downloads.js';
import fetching from '../../../suites/released/fetch.js';
import native from '../../../suites/released/native.js';
import { pattern, runSuites } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { blobUtilStandIn, expoStandIn } from '../stand-ins/file-systems.js';
import { finish, plan } from './plan.js';

const { origin, sha256 } = plan;
const file = 'file:///a.png';
device.files.set(file, pattern(300));

const blobUtil = blobUtilStandIn('ios', () => undefined);
const expo = expoStandIn();
const inBlobUtil = (storage, name) => blobUtil.files.get(storage.path(name));
const inExpo = (storage, name) => new expo.File(storage.uri(name)).bytes();
const storages = {
  'react-native-blob-util': () => [blobUtilStorage(blobUtil), inBlobUtil],
  'a path in react-native-blob-util': () => [blobUtilStorage(blobUtil, '/documents/talks'), inBlobUtil],
  'expo-file-system': () => [expoStorage(expo), inExpo],
  'a directory of expo-file-system': () => [
    expoStorage(expo, new expo.Directory('file:///documents', 'talks')),
    inExpo,
  ],
};

const suites = [fetching, native, downloads, anywhere, nativeAdditions, resuming, laterNativeAdditions];

finish(runSuites(suites, { origin, sha256, file, storages, transport: 'react-native' }));
