// One download on Hermes, to the storage `plan.into`. It gives the time that the JavaScript thread was busy.
// The native modules are stand-ins that take their turns as tasks, and whose own work is off the clock.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { toBase64 } from '../../tests/hosts/react-native/stand-ins/bytes.js';
import { device } from '../../tests/hosts/react-native/stand-ins/device.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal, pattern } from '../../tests/support/harness.js';
import { blobUtil, expo } from './download-disks.js';

const SEGMENT = 4 * 1024 * 1024;
const SIZE = 4 * SEGMENT;
/** iOS reports progress about this often, and Android less. */
const PACKET = 64 * 1024;

const clock = { total: 0, longest: 0, native: 0 };

function offClock(work) {
  const start = Date.now();
  const result = work();
  clock.native += Date.now() - start;
  return result;
}

/** Runs `action` and the promise jobs that follow it as a later task, which is timed. */
function task(action) {
  setTimeout(() => {
    const [start, native] = [Date.now(), clock.native];
    action();
    runJobs();
    const busy = Date.now() - start - (clock.native - native);
    clock.total += busy;
    clock.longest = Math.max(clock.longest, busy);
  }, 0);
}

const answer = (work) => new Promise((resolve) => task(() => resolve(offClock(work))));

// Each segment is the same bytes, so that their base64 is made once, and leaves no garbage of the stand-in's.
const segment = pattern(SEGMENT);
const urls = new Map();
function dataUrl({ offset, size }) {
  const key = `${offset}+${size}`;
  if (!urls.has(key))
    urls.set(key, `data:application/octet-stream;base64,${toBase64(segment.subarray(offset, offset + size))}`);
  return urls.get(key);
}
globalThis.__turboModuleProxy('FileReaderModule').readAsDataURL = (blob) => answer(() => dataUrl(blob));

let requests = 0;
device.intercept = (id, { url }) => {
  const start = requests++ * SEGMENT;
  const headers = {
    'Content-Type': 'video/mp4',
    'Content-Length': String(SEGMENT),
    'Content-Range': `bytes ${start}-${start + SEGMENT - 1}/${SIZE}`,
    ETag: '"v1"',
  };
  const emit = (name, ...values) => task(() => device.emitNow(name, id, ...values));
  emit('didReceiveNetworkResponse', 206, headers, url);
  for (let loaded = PACKET; loaded <= SEGMENT; loaded += PACKET) emit('didReceiveNetworkDataProgress', loaded, SEGMENT);
  emit('didReceiveNetworkData', { blobId: `segment-${id}`, offset: 0, size: SEGMENT });
  emit('didCompleteNetworkResponse', null);
};

async function measure() {
  const { storage, checkFile } = { blobUtil, expo }[plan.into]({ answer });
  const downloads = await require('rill-fetch/download').createDownloader({ storage });
  // Loading is over, but for the fetch core, which the first request loads on the clock.
  Object.assign(clock, { total: 0, longest: 0 });
  let shown = 0;
  await new Promise((resolve) => {
    task(() => {
      const added = downloads.add('http://bench.test/file', { name: 'a.mp4' });
      added.subscribe(({ loaded }) => (shown = loaded));
      resolve(added.done);
    });
  });
  // The task in which it ended is counted only once that is over.
  await new Promise((resolve) => setTimeout(resolve, 0));
  equal([shown, requests], [SIZE, SIZE / SEGMENT]);
  checkFile(SIZE, (offset) => segment[offset % SEGMENT]);
  return { perMegabyte: clock.total / (SIZE / 1e6), longest: clock.longest };
}

finish(measure());
