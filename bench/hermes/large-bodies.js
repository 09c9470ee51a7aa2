// Bodies of 4 MB. The stand-in's own work, which a phone does natively on another thread, is left out.
import { toBase64 } from '../../tests/hosts/react-native/stand-ins/bytes.js';
import { device, resolveBlob, storeBlob } from '../../tests/hosts/react-native/stand-ins/device.js';
import { runJobs } from '../../tests/hosts/react-native/stand-ins/event-loop.js';
import { equal, ok, pattern, sleep } from '../../tests/support/harness.js';

const ADDRESS = 'http://bench.test/';
const SIZE = 4_000_000;

/** Runs `action` and the promise jobs that follow as one task, and gives its time. */
const timeTask = (action) =>
  new Promise((resolve) => {
    setTimeout(() => {
      const start = Date.now();
      action();
      runJobs();
      resolve(Date.now() - start);
    }, 0);
  });

export async function readLargeResponse(fetch, ids) {
  const bytes = pattern(SIZE);
  const reads = [];
  const reader = globalThis.__turboModuleProxy('FileReaderModule');
  reader.readAsDataURL = (blob) => new Promise((resolve) => reads.push({ blob, resolve }));

  let buffer;
  fetch(ADDRESS).then(async (response) => (buffer = await response.arrayBuffer()));
  await sleep(0);
  const id = ids.pop();
  const blob = storeBlob(bytes);
  const tasks = [
    await timeTask(() => device.emitNow('didReceiveNetworkResponse', id, 200, {}, ADDRESS)),
    await timeTask(() => device.emitNow('didReceiveNetworkData', id, blob)),
    await timeTask(() => device.emitNow('didCompleteNetworkResponse', id, null)),
  ];
  while (!buffer) {
    await sleep(0);
    for (const read of reads.splice(0)) {
      const url = `data:application/octet-stream;base64,${toBase64(resolveBlob(read.blob))}`;
      // A string from the native side is flat, and reading a character makes this one so.
      ok(url.charCodeAt(url.length - 1) > 0);
      tasks.push(await timeTask(() => read.resolve(url)));
    }
  }
  equal(new Uint8Array(buffer), bytes);
  return { total: tasks.reduce((sum, time) => sum + time), longest: Math.max(...tasks) };
}

export async function uploadLargeBody(fetch) {
  const body = pattern(SIZE);
  let sent;
  device.intercept = (_, request) => (sent = request.data.base64);
  const time = await timeTask(() => fetch(ADDRESS, { method: 'PUT', body }));
  ok(sent === toBase64(body), 'the wrong bytes were sent');
  return time;
}
