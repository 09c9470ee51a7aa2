// Sends the same request twice over XMLHttpRequest, and draws when the streamed and the whole body arrive.
import { createFetch } from 'rill-fetch';
import { onPress, setEnabled, showStatus } from './controls.js';

const fetch = createFetch({ transport: 'xhr' });
const [start, abort, bust, seen] = ['start', 'abort', 'bust', 'seen'].map((id) => document.getElementById(id));
const SECONDS = 4;
const CACHED = "from the browser's cache, so it came all at once";

function draw(picture, tag, attributes, text = '') {
  const shape = picture.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
}

/** Clears a panel, and returns the functions that fill it. */
function panel(id) {
  const [first, status, picture, text] = ['.first', '.status', '.arrivals', '.text'].map((name) =>
    document.querySelector(`#${id} ${name}`),
  );
  const began = performance.now();
  let chunks = 0;
  first.textContent = '–';
  text.textContent = '';
  showStatus(status, '');
  picture.replaceChildren();
  draw(picture, 'line', { class: 'axis', x1: 0, x2: '100%', y1: 44, y2: 44 });
  for (let second = 0; second <= SECONDS; second++)
    draw(picture, 'text', { x: `${(100 * second) / SECONDS}%`, y: 60 }, `${second} s`);
  return {
    show(chunk) {
      const elapsed = performance.now() - began;
      const x = `${Math.min(100, elapsed / 10 / SECONDS)}%`;
      if (chunks++ === 0) first.textContent = `${Math.round(elapsed)} ms`;
      draw(picture, 'line', { x1: x, x2: x, y1: 43, y2: 43 - Math.min(40, 6 + 2 * chunk.length) });
      text.append(chunk);
    },
    end(outcome, options) {
      showStatus(status, `${outcome}, ${chunks} ${chunks === 1 ? 'chunk' : 'chunks'}`, options);
    },
  };
}

async function readStreamed(response, show) {
  const decoder = new TextDecoder();
  for await (const chunk of response.body) show(decoder.decode(chunk, { stream: true }));
}

const readWhole = async (response, show) => show(await response.text());

async function run(id, read, signal) {
  const { show, end } = panel(id);
  try {
    const requestId = crypto.randomUUID();
    const cache = bust.checked ? 'no-store' : 'default';
    const response = await fetch(`/api/answer?for=${id}`, { signal, cache, headers: { 'x-request-id': requestId } });
    const isCached = response.headers.get('x-request-id') !== requestId;
    if (id === 'streamed') {
      showStatus(seen, isCached ? CACHED : `the server saw ${response.headers.get('x-seen')}`);
    }
    await read(response, show);
    end(isCached ? 'from the cache' : 'done');
  } catch (error) {
    end(signal.aborted ? 'aborted' : error.message, { failed: !signal.aborted });
  }
}

let controller;
onPress(abort, seen, () => controller.abort());

onPress(start, seen, async () => {
  controller = new AbortController();
  showStatus(seen, '');
  setEnabled(start, false);
  setEnabled(abort, true);
  await Promise.all([run('streamed', readStreamed, controller.signal), run('whole', readWhole, controller.signal)]);
  setEnabled(start, true);
  setEnabled(abort, false);
});

['streamed', 'whole'].forEach(panel);
