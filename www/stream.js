import { createFetch } from 'rill-fetch';

const fetch = createFetch({ transport: 'xhr' });
const [start, abort, bust, seen] = ['start', 'abort', 'bust', 'seen'].map((id) => document.getElementById(id));
const SECONDS = 4;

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
  [first.textContent, status.textContent, text.textContent] = ['–', '', ''];
  picture.replaceChildren();
  draw(picture, 'line', { class: 'axis', x1: 0, x2: '100%', y1: 44, y2: 44 });
  for (let second = 0; second <= SECONDS; second++)
    draw(picture, 'text', { x: `${(100 * second) / SECONDS}%`, y: 60 }, `${second} s`);
  return {
    show(piece) {
      const elapsed = performance.now() - began;
      const x = `${Math.min(100, elapsed / 10 / SECONDS)}%`;
      if (chunks++ === 0) first.textContent = `${Math.round(elapsed)} ms`;
      draw(picture, 'line', { x1: x, x2: x, y1: 43, y2: 43 - Math.min(40, 6 + 2 * piece.length) });
      text.append(piece);
    },
    end: (outcome) => (status.textContent = `${outcome}, ${chunks} ${chunks === 1 ? 'chunk' : 'chunks'}`),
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
    const response = await fetch(`/api/answer?for=${id}`, { signal, cache: bust.checked ? 'no-store' : 'default' });
    if (id === 'streamed') seen.textContent = `the server saw ${response.headers.get('x-seen')}`;
    await read(response, show);
    end('done');
  } catch (error) {
    end(signal.aborted ? 'aborted' : error.message);
  }
}

start.onclick = async () => {
  const controller = new AbortController();
  abort.onclick = () => controller.abort();
  [start.disabled, abort.disabled] = [true, false];
  await Promise.all([run('streamed', readStreamed, controller.signal), run('whole', readWhole, controller.signal)]);
  [start.disabled, abort.disabled] = [false, true];
};

['streamed', 'whole'].forEach(panel);
