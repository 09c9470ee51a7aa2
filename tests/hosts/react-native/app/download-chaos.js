// The chaos suite on the way that segments take on React Native: as base64, into stand-ins for the file systems.
import './start.js';
import downloadChaos from '../../../suites/download-chaos.js';
import { ok, runSuites } from '../../../support/harness.js';
import { blobUtilStandIn, expoStandIn } from '../stand-ins/file-systems.js';
import { finish, plan } from './plan.js';

require('rill-fetch/auto');
const { createDownloader } = require('rill-fetch/download');

function blobUtil(seed) {
  const module = blobUtilStandIn(plan.platform);
  const open = () => require('rill-fetch/download/blob-util').blobUtilStorage(module, `/documents/${seed}`);
  return { open, read: (name) => module.files.get(open().path(name)) };
}

function expo(seed) {
  const module = expoStandIn(seed % 4 === 0 ? () => '' : undefined, { platform: plan.platform });
  const open = () => require('rill-fetch/download/expo').expoStorage(module, `file:///documents/${seed}`);
  return { open, read: (name) => new module.File(open().uri(name)).bytes() };
}

const { readAsDataURL } = FileReader.prototype;
let slices = 0;
FileReader.prototype.readAsDataURL = function counted(blob) {
  slices++;
  return readAsDataURL.call(this, blob);
};
const wentAsBase64 = (test) => test('the segments went as base64', () => ok(slices > plan.seeds.length));

const newDisk = (seed) => (seed % 2 ? blobUtil : expo)(seed);
finish(runSuites([downloadChaos, wentAsBase64], { ...plan, createDownloader, newDisk }));
