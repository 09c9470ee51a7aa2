// The downloader on React Native's transport, into stand-ins for the file systems.
import { client } from '../../../support/client.js';
import { equal, ok, pattern, reasonOf, sleep } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { blobUtilStandIn, expoStandIn } from '../stand-ins/file-systems.js';

/** Each gives a storage, and a way to read a finished file from behind it. */
function blobUtil() {
  const module = blobUtilStandIn('ios');
  const storage = require('rill-fetch/download/blob-util').blobUtilStorage(module);
  return { storage, read: (name) => module.files.get(storage.path(name)) };
}

function expo(...release) {
  const module = expoStandIn(...release);
  const storage = require('rill-fetch/download/expo').expoStorage(module);
  const workFiles = () => new module.Directory(module.Paths.document.uri, 'downloads', '.rill-fetch').list();
  return { storage, workFiles, disk: module.disk, read: (name) => new module.File(storage.uri(name)).bytes() };
}

/** Runs `action`, and counts the slices that it takes from native blobs as base64. */
async function base64Reads(action) {
  const { readAsDataURL } = FileReader.prototype;
  let reads = 0;
  FileReader.prototype.readAsDataURL = function counted(blob) {
    reads++;
    return readAsDataURL.call(this, blob);
  };
  await action().finally(() => (FileReader.prototype.readAsDataURL = readAsDataURL));
  return reads;
}

export default function downloads(test, context) {
  const url = `${context.origin}/file`;
  const open = (options) => require('rill-fetch/download').createDownloader(options);
  const download = async (options) => (await open(options)).add(url, { name: 'é.bin', segmentSize: 40_000 }).done;

  /** The blobs that have appeared since `before`, once the native side has had time to free them. */
  async function blobsLeft(before) {
    const added = () => Array.from(device.blobs.keys()).filter((id) => !before.has(id)).length;
    for (let tries = 0; tries < 200 && added() > 0; tries++) await sleep(10);
    return added();
  }

  for (const [name, make] of Object.entries({
    'react-native-blob-util': blobUtil,
    'expo-file-system': () => expo(() => ''),
    'an expo-file-system that cannot append': () => expo(),
    'an expo-file-system that takes no base64': () => expo(undefined, { takesBase64: false }),
  })) {
    test(`a download passes base64 on to ${name}, and frees the native memory of each segment`, async () => {
      const { storage, read, workFiles } = make();
      const [blobs, sent] = [new Set(device.blobs.keys()), device.sent.length];
      equal(await base64Reads(() => download({ storage: { ...storage } })), 3);
      equal(await read('é.bin'), pattern(100_000));
      equal([await blobsLeft(blobs), device.sent.length - sent, workFiles?.() ?? []], [0, 3, []]);
    });
  }

  test('a full disk under expo-file-system on iOS is a storage error, and not a crash', async () => {
    // The disk fills up while the first segment is decoded, while it is appended, and at the second segment.
    for (const capacity of [20_000, 60_000, 100_000]) {
      const { storage, read, disk } = expo(() => '', { platform: 'ios' });
      disk.capacity = capacity;
      const task = (await open({ storage })).add(url, { name: 'a.bin', segmentSize: 40_000 });
      const { code, cause } = await reasonOf(task.done);
      equal([code, cause.message, disk.crashed], ['storage', 'No space left on device', false]);
      disk.capacity = Infinity;
      task.resume();
      await task.done;
      equal(await read('a.bin'), pattern(100_000));
    }
  });

  test('the overlap of a range that starts early is skipped in a native blob', async () => {
    const { storage, read } = blobUtil();
    const roundDown = (value) => value.replace(/\d+/, (start) => start - (start % 16_384));
    const fetch = (address, init) => {
      const headers = init.headers.map(([name, value]) => [name, name === 'Range' ? roundDown(value) : value]);
      return context.fetch(address, { ...init, headers });
    };
    equal(await base64Reads(() => download({ storage, fetch })), 3);
    equal(read('é.bin'), pattern(100_000));
  });

  test('later segments go straight to the target of a redirect', async () => {
    const { storage, read } = blobUtil();
    const [first, sent] = [`${context.origin}/redirect?to=/file`, device.sent.length];
    await (await open({ storage })).add(first, { name: 'a.bin', segmentSize: 40_000 }).done;
    equal(read('a.bin'), pattern(100_000));
    const urls = device.sent.slice(sent).map((request) => request.url);
    equal(urls, [first, url, url]);
  });

  test('a whole file from a server with no ranges is passed on in slices', async () => {
    const { storage, read } = blobUtil();
    const whole = client(context).script({ steps: [{ fill: 1_000_001 }] }).url;
    equal(await base64Reads(async () => (await open({ storage })).add(whole, { name: 'whole' }).done), 2);
    equal(read('whole'), pattern(1_000_001));
  });

  test("base64 is passed on through the app's wrapper around fetch too", async () => {
    const { storage, read } = blobUtil();
    equal(await base64Reads(() => download({ storage, fetch: (...given) => context.fetch(...given) })), 3);
    equal(read('é.bin'), pattern(100_000));
  });

  test('a wrapper that pipes each body through a transform gets its bytes stored', async () => {
    const { storage, read } = blobUtil();
    async function fetch(...given) {
      const response = await context.fetch(...given);
      return new Response(response.body.pipeThrough(new TransformStream()), response);
    }
    await download({ storage, fetch });
    equal(read('é.bin'), pattern(100_000));
  });

  test("a storage with the app's own appendPart gets every byte, as bytes", async () => {
    const { storage, read } = blobUtil();
    const appendPart = (name, bytes) => {
      ok(bytes instanceof Uint8Array);
      return storage.appendPart(
        name,
        bytes.map((byte) => byte ^ 1),
      );
    };
    await download({ storage: { ...storage, appendPart } });
    equal(
      read('é.bin'),
      pattern(100_000).map((byte) => byte ^ 1),
    );
  });

  test('a cancel frees the segments that came early', async () => {
    const { storage } = blobUtil();
    const blobs = new Set(device.blobs.keys());
    const task = (await open({ storage })).add(url, { name: 'a.bin', segmentSize: 10_000 });
    await new Promise((resolve) => task.subscribe(({ loaded }) => loaded > 20_000 && resolve(task.cancel())));
    equal([task.state, await blobsLeft(blobs)], ['cancelled', 0]);
  });
}
