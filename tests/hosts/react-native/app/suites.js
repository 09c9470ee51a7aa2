// The fixture app. `plan.run` says which of its runs this is, since some need a fresh start.
import './start.js';
import { finish, plan } from './plan.js';
import { device } from '../stand-ins/device.js';
import bodies from '../../../suites/bodies.js';
import classes from '../../../suites/classes.js';
import codecs from '../../../suites/codecs.js';
import progress from '../../../suites/progress.js';
import sending from '../../../suites/sending.js';
import stalls from '../../../suites/stalls.js';
import streaming from '../../../suites/streaming.js';
import { runSuites } from '../../../support/harness.js';
import { appleWithoutInstall, macos, slowBlobStore } from './apple.js';
import blobClasses from './blob-classes.js';
import blobs from './blobs.js';
import bytesBlobs from './bytes-blobs.js';
import charsets from './charsets.js';
import { cloneShim, cloneShimInUse } from './clones.js';
import connections from './connections.js';
import differential from './differential.js';
import downloads from './downloads.js';
import files from './files.js';
import formNames from './form-names.js';
import habits from './habits.js';
import http2 from './http2.js';
import localUrls from './local-urls.js';
import bomTests from './bom.js';
import native from './native.js';
import readers from './readers.js';
import responses from './responses.js';
import streamingHints from './streaming-hints.js';
import { firstRequest, foreignBlob, ownStreams } from './start-up.js';
import text from './text.js';
import uploads from './uploads.js';

const context = {
  ...plan,
  transport: 'react-native',
  reactNative: true,
  slow: true,
  rounds: 40,
  hidesCuts: plan.platform === 'android' && !plan.http2,
};

/** A run whose suite loads the package itself. */
const fresh = (suite) => () => runSuites([suite], context);

/** A run in an app that has imported `rill-fetch/auto`. `host` has what that replaced. */
const installed = (suites) => () => {
  const host = { fetch, Request, Headers };
  require('rill-fetch/auto');
  return runSuites(suites, { ...context, device, host, rill: require('rill-fetch'), fetch });
};

const SHARED = [classes, bodies, codecs, streaming, sending, progress];

const runs = {
  firstRequest: fresh(firstRequest),
  ownStreams: fresh(ownStreams),
  foreignBlob: fresh(foreignBlob),
  cloneShim: fresh(cloneShim),
  cloneShimInUse: fresh(cloneShimInUse),
  macos: fresh(macos),
  appleWithoutInstall: fresh(appleWithoutInstall),
  slowBlobStore: fresh(slowBlobStore),
  all: installed([
    ...SHARED,
    native,
    text,
    streamingHints,
    habits,
    blobClasses,
    formNames,
    ...(plan.http ? [downloads] : []),
  ]),
  edges: installed([blobs, bytesBlobs, charsets, files, localUrls, bomTests, readers, responses, stalls, uploads]),
  connections: installed([connections]),
  differential: installed([differential]),
  http2: installed([http2, streaming, sending, progress]),
};

finish(runs[plan.run]());
