// The measurements in Chromium. Each reader gives the count and a sampled check of what it received.
import peerTransport from 'fetch-readablestream/src/defaultTransportFactory.js';
import { createFetch } from 'rill-fetch';
import { client, BINARY, EVENTS } from '../tests/support/client.js';
import { medians, median } from './table.mjs';

const [overXhr, overHost] = ['xhr', 'host'].map((transport) => createFetch({ transport }));
const TEXT = new TextEncoder().encode('streaming text\n');

const viaFetch = (fetch) => async (url, onChunk) => {
  const reader = (await fetch(url, {})).body.getReader();
  for (let step = await reader.read(); !step.done; step = await reader.read()) onChunk(step.value);
};

const bareXhr = (ascii) => (url, onChunk) =>
  new Promise((resolve, reject) => {
    const [request, encoder] = [new XMLHttpRequest(), new TextEncoder()];
    let offset = 0;
    const toBytes = (text) => {
      const bytes = new Uint8Array(text.length);
      for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
      return bytes;
    };
    request.onprogress = () => {
      const text = request.responseText.slice(offset);
      offset += text.length;
      if (text) onChunk(ascii ? encoder.encode(text) : toBytes(text));
    };
    request.open('GET', url);
    request.overrideMimeType(`text/plain; charset=${ascii ? 'utf-8' : 'x-user-defined'}`);
    Object.assign(request, { onload: () => (request.onprogress(), resolve()), onerror: reject }).send();
  });

/** It picks its XHR transport, for good, where it finds no `Response`. */
function xhrTransportOfPeer() {
  const { Response } = globalThis;
  delete globalThis.Response;
  const transport = peerTransport();
  globalThis.Response = Response;
  return (url) => transport(url, { method: 'GET', headers: new Headers() });
}
const peer = viaFetch(xhrTransportOfPeer());

/** In a page of its own, so that no earlier garbage counts. */
export async function measureMemory(origin, ours, collect) {
  const [samples, { url }] = [[], client({ origin }).script({ headers: BINARY, steps: [{ fill: 1e9 }] })];
  let size = 0;
  await viaFetch(ours ? overHost : (address) => fetch(address))(url, (chunk) => {
    if ((size += chunk.length) <= (samples.length + 1) * 1e8) return;
    if (collect) globalThis.gc();
    samples.push(fetch('/memory').then((response) => response.json()));
  });
  return (await Promise.all(samples)).join(', ');
}

export async function measure(origin, rounds) {
  const { script } = client({ origin });

  const transfer = (read, fill, ascii, onChunk) => async () => {
    const expected = (offset) => (ascii ? TEXT[(offset % (251 * 1024)) % TEXT.length] : offset % 251);
    const [{ url }, start] = [script({ headers: BINARY, steps: [{ fill, ascii }] }), performance.now()];
    let size = 0;
    await read(url, (chunk) => {
      size += chunk.length;
      if (chunk.length > 0 && chunk[chunk.length - 1] !== expected(size - 1)) throw new Error('the wrong bytes');
      onChunk?.(size);
    });
    if (size !== fill) throw new Error(`${size} bytes of ${fill}`);
    return performance.now() - start;
  };

  /** The server writes its clock, which is this machine's too. */
  const delay = (read, burst) => async () => {
    const delays = [];
    const steps = [
      ...(burst ? [{ fill: burst, ascii: true }, { wait: 1000 }] : []),
      ...Array(12)
        .fill([{ wait: 150 }, { clock: true }])
        .flat(),
      { wait: 150 },
    ];
    await read(
      script({ headers: EVENTS, steps }).url,
      (chunk) => chunk.length === 13 && delays.push(Date.now() - Number(new TextDecoder().decode(chunk))),
    );
    if (delays.length < 6) throw new Error('the events came together');
    return median(delays);
  };

  const [rill, native] = [viaFetch(overXhr), viaFetch((url) => fetch(url))];
  const text = await medians(rounds * 7, {
    rill: transfer(rill, 1e7, true),
    'fetch-readablestream': transfer(peer, 1e7, true),
    'bare XHR': transfer(bareXhr(true), 1e7, true),
  });
  const binary = await medians(rounds * 7, { rill: transfer(rill, 1e7), 'bare XHR': transfer(bareXhr(false), 1e7) });
  const large = await medians(rounds, {
    rill: transfer(rill, 1e8, true),
    'bare XHR': transfer(bareXhr(true), 1e8, true),
  });
  const largeBinary = await medians(rounds, { rill: transfer(rill, 1e8) });
  const delays = {
    XHR: await medians(1, { rill: delay(rill), 'bare XHR': delay(bareXhr(true)) }),
    'XHR, after a burst of 20 MB': await medians(1, { rill: delay(rill, 2e7), 'bare XHR': delay(bareXhr(true), 2e7) }),
    host: await medians(1, { rill: delay(viaFetch(overHost)), 'own fetch': delay(native) }),
  };
  const host = await medians(rounds * 2 - 1, {
    rill: transfer(viaFetch(overHost), 1e9),
    'own fetch': transfer(native, 1e9),
  });

  return { text, binary, large, largeBinary, delays, host };
}
