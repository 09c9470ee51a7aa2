// URLs that need no network.
import { STREAMING } from '../../../support/client.js';
import { equal, hex, rejects, unhex } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';
import { answer } from './on-device.js';

async function described(response) {
  return [response.status, response.headers.get('content-type'), hex(await response.bytes())];
}

export default function localUrls(test, { fetch, platform }) {
  device.files.set('file:///local/a.png', unhex('89ff'));
  device.files.set('file:///local/no-type', unhex('01'));
  const MEDIA = platform === 'ios' ? 'ph://media/2' : 'content://media/2';
  device.files.set(MEDIA, unhex('ffd8'));

  test("a file:, content: or ph: URL has the file's type", async () => {
    equal(await described(await fetch('file:///local/a.png')), [200, 'image/png', '89ff']);
    equal(await described(await fetch(MEDIA, STREAMING)), [200, 'image/jpeg', 'ffd8']);
    equal(await described(await fetch('file:///local/no-type')), [200, null, '01']);
  });

  // So it is on Windows, which also completes twice, and on Android before React Native 0.80.
  if (platform !== 'ios') {
    test('a local URL needs no header event', async () => {
      const blob = { blobId: await device.storeBytes(unhex('89ff')), offset: 0, size: 2, type: 'image/png' };
      const complete = ['didCompleteNetworkResponse', null];
      answer([['didReceiveNetworkData', blob], complete, complete]);
      const response = await fetch('file:///local/a.png');
      equal([response.url, response.redirected], ['file:///local/a.png', false]);
      equal(await described(response), [200, 'image/png', '89ff']);
    });
  }

  for (const [url, type, digits] of [
    ['data:text/plain,a%20b', 'text/plain', '612062'],
    ['data:,%ff%zz', 'text/plain;charset=US-ASCII', 'ff257a7a'],
    ['data:,', 'text/plain;charset=US-ASCII', ''],
    ['data:;charset=utf-8,é', 'text/plain;charset=utf-8', 'c3a9'],
    ['data:text/csv,a,b?c#fragment', 'text/csv', '612c623f63'],
    ['data:image/png;base64,iVBO/w==', 'image/png', '89504eff'],
    ['DATA:Image/PNG; BASE64,iV BO%2Fw', 'image/png', '89504eff'],
    ['data:nonsense;base64,QQ', 'text/plain;charset=US-ASCII', '41'],
  ]) {
    test(`decodes ${url}`, async () => {
      for (const init of [{}, STREAMING]) equal(await described(await fetch(url, init)), [200, type, digits]);
    });
  }

  test('refuses a data: URL with no comma, or with bad base64', async () => {
    for (const url of ['data:text/plain', 'data:;base64,Q', 'data:;base64,Q*Q=']) await rejects(fetch(url));
  });

  test('the blob of a data: URL can be read again', async () => {
    const blob = await (await fetch('data:image/png;base64,iVBO/w==')).blob();
    equal([blob.type, blob.size, hex(await new Response(blob).bytes())], ['image/png', 4, '89504eff']);
  });
}
