// Part of a program written against the docs of release 0.1.0. Do not change it to suit a later one.
import { END } from 'redux-saga';
import { createFetch } from 'rill-fetch';
import { createDownloader } from 'rill-fetch/download';
import { connectivityChannel, downloadChannel, requestChannel } from 'rill-fetch/saga';
import { client } from '../../support/client.js';
import { equal } from '../../support/harness.js';
import { ownStorage } from './downloads.js';

const next = (channel) => new Promise((resolve) => channel.take(resolve));

async function eventsOf(channel) {
  const events = [];
  for (let event = await next(channel); event !== END; event = await next(channel)) events.push(event);
  return events;
}

export default function sagas(test, { origin, transport }) {
  test('requestChannel gives progress and then the body, by each reader', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const { url } = client({ origin }).script({ headers, steps: [{ text: '1' }] });
    const fetch = createFetch({ transport });
    const sizes = { text: 'length', bytes: 'length', arrayBuffer: 'byteLength', blob: 'size' };
    for (const read of [undefined, 'text', 'json', 'bytes', 'arrayBuffer', 'blob', 'formData']) {
      const events = await eventsOf(requestChannel(url, { method: 'POST', body: 'abc', read, fetch }));
      const { type, response, body } = events.pop();
      const one = read === 'json' ? body : read === 'formData' ? Array.from(body).length : body[sizes[read ?? 'text']];
      const uploaded = events.filter(({ direction }) => direction === 'upload').pop();
      equal([type, response.status, one, uploaded.type, uploaded.loaded], ['result', 200, 1, 'progress', 3]);
    }
  });

  test('requestChannel gives an error', async () => {
    const { type, error } = (await eventsOf(requestChannel(`${origin}/hang-up`))).pop();
    equal([type, error.name], ['error', 'TypeError']);
  });

  test('downloadChannel gives snapshots and then the result', async () => {
    const task = (await createDownloader({ storage: ownStorage() })).add(`${origin}/file`, { name: 'a' });
    const events = await eventsOf(downloadChannel(task));
    equal(
      [events[0].type, events[0].name, events.pop()],
      ['progress', 'a', { type: 'result', name: 'a', size: 100_000 }],
    );
  });

  test('connectivityChannel gives the state of the network', async () => {
    const netInfo = { addEventListener: (listener) => listener({ type: 'wifi', isConnected: true }) ?? (() => {}) };
    const channel = connectivityChannel({ netInfo });
    equal(await next(channel), { online: true, type: 'wifi' });
    channel.close();
  });
}
