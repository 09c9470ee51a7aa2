// How long `plan.count` calls of add() hold the thread on Hermes. The disk is a stand-in, and no response comes.
import '../../tests/hosts/react-native/app/start.js';
import { finish, plan } from '../../tests/hosts/react-native/app/plan.js';
import { device } from '../../tests/hosts/react-native/stand-ins/device.js';
import { blobUtilStandIn } from '../../tests/hosts/react-native/stand-ins/file-systems.js';
import { equal } from '../../tests/support/harness.js';

device.intercept = () => {};

async function measure() {
  const storage = require('rill-fetch/download/blob-util').blobUtilStorage(blobUtilStandIn('android'));
  const downloads = await require('rill-fetch/download').createDownloader({ storage });
  const start = Date.now();
  const tasks = Array.from({ length: plan.count }, (_, index) => {
    return downloads.add(`http://bench.test/${index}`, { name: `${index}.mp4` });
  });
  const milliseconds = Date.now() - start;
  equal(tasks.filter(({ state }) => state === 'queued').length, plan.count - 2);
  await Promise.all(tasks.reverse().map((task) => task.cancel()));
  return milliseconds;
}

finish(measure());
