// Each loads one contender and returns its fetch. All that stream use the same stream polyfill.
import { Networking } from 'react-native';
import { device } from '../../tests/hosts/react-native/stand-ins/device.js';

/** The plainest way to do it: one listener for each event, and no classes or checks. */
function bare() {
  const { ReadableStream } = require('web-streams-polyfill');
  const requests = new Map();
  const encode = (text) => {
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    return bytes;
  };
  const on = (name, handle) => Networking.addListener(name, ([id, value]) => handle(requests.get(id), value));
  on('didReceiveNetworkResponse', (request) => request.resolve(request));
  on('didReceiveNetworkIncrementalData', (request, text) =>
    request.controller ? request.controller.enqueue(encode(text)) : request.texts.push(text),
  );
  on('didReceiveNetworkData', (request, blob) => (request.blob = blob));
  on(
    'didCompleteNetworkResponse',
    (request) => (request.controller?.close(), request.finish?.(request.texts.join(''))),
  );
  const { readAsText } = globalThis.__turboModuleProxy('FileReaderModule');
  return (url) =>
    new Promise((resolve) => {
      const request = {
        resolve,
        texts: [],
        get body() {
          return new ReadableStream({ start: (controller) => void (request.controller = controller) });
        },
        text: () => new Promise((finish) => (request.finish = finish)),
        json: () =>
          readAsText(request.blob).then((text) => (device.blobs.delete(request.blob.blobId), JSON.parse(text))),
      };
      Networking.sendRequest('GET', '', url, {}, null, 'text', true, 0, (id) => requests.set(id, request), true);
    });
}

export const contenders = {
  rill: () => (require('rill-fetch/auto'), globalThis.fetch),
  builtIn: () => globalThis.fetch,
  /** With the engine's own text classes, or else with those that its README sends people to. */
  peer() {
    if (!globalThis.TextEncoder) Object.assign(globalThis, require('text-encoding'));
    globalThis.ReadableStream = require('web-streams-polyfill').ReadableStream;
    return require('react-native-fetch-api').fetch;
  },
  bare,
};
