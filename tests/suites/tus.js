// The recipe for resumable uploads, as printed. tests/integrations/tus.test.mjs has its server.
import { uploadResumably } from '../../build/recipes/uploadResumably.js';
import { equal, ok, reasonOf } from '../support/harness.js';

/** `file()` resolves to a Blob of `pattern(size)`, which is larger than one of the recipe's chunks. */
export default function tus(test, { origin, file, size }) {
  const CHUNK = 5 * 1024 * 1024;
  const options = { endpoint: `${origin}/files/`, token: 'secret' };
  const reportOn = async (url) => (await fetch(url.replace('/files/', '/report/'))).json();

  test('an upload survives a cut, and sends only the rest', async () => {
    let url;
    let progress;
    const onProgress = (...values) => (progress = values);
    await uploadResumably(await file(), { ...options, token: 'cut', onUrl: (given) => (url = given), onProgress });
    const { isExact, offsets, cuts } = await reportOn(url);
    equal([isExact, cuts, progress], [true, 1, [size, size]]);
    ok(offsets[offsets.length - 1] > CHUNK, `it continued at ${offsets}`);
  });

  test('a paused upload continues from its stored URL', async () => {
    const pause = new AbortController();
    const urls = [];
    const onUrl = (url) => urls.push(url);
    const onProgress = (sent) => sent > CHUNK && pause.abort();
    const paused = uploadResumably(await file(), { ...options, onUrl, onProgress, signal: pause.signal });
    equal((await reasonOf(paused)).message, 'The upload was paused');
    await uploadResumably(await file(), { ...options, onUrl, uploadUrl: urls[0] });
    const { isExact, offsets } = await reportOn(urls[0]);
    equal([isExact, urls[1], offsets.filter((offset) => offset === 0).length], [true, urls[0], 1]);
  });

  test('a refusal fails the upload, with its status', async () => {
    const error = await reasonOf(uploadResumably(new Blob(['a']), { ...options, token: 'wrong', onUrl() {} }));
    equal(error.originalResponse.getStatus(), 401);
  });
}
