// The downloader on React Native's transport, into memory.
import { equal, ok, pattern } from '../../support/harness.js';
import { blobUtilStandIn } from '../stand-ins/file-systems.js';
import { device } from '../stand-ins/device.js';

export default function downloads(test, { origin }) {
  test('a download arrives in segments, and frees the native memory of each', async () => {
    const blobUtil = blobUtilStandIn('ios');
    const storage = require('rill-fetch/download/blob-util').blobUtilStorage(blobUtil);
    const downloader = await require('rill-fetch/download').createDownloader({ storage });
    const [blobs, sent] = [device.blobs.size, device.sent.length];
    await downloader.add(`${origin}/file`, { name: 'é.bin', segmentSize: 40_000 }).done;
    equal(blobUtil.files.get(storage.path('é.bin')), pattern(100_000));
    ok(device.blobs.size === blobs && device.sent.length === sent + 3);
  });
}
