// Reads the same event stream with a plain `fetch` and with a resumable one, and lets the visitor cut both.
import { fetch } from 'rill-fetch';
import { createResumableFetch } from 'rill-fetch/resume';
import { onPress, setEnabled, showStatus } from './controls.js';

const [ask, cut, hint] = ['ask', 'cut', 'hint'].map((id) => document.getElementById(id));
const partOf = (id, name) => document.querySelector(`#${id} .${name}`);
const HINT = hint.textContent;

/** Lets the server tell this page's connections from those of other tabs. */
const page = Math.random().toString(36).slice(2);

/** Draws a cut after the last word. An attempt that fails before it brings a word has cut nothing. */
function drawCut(id) {
  const text = partOf(id, 'text');
  if (!(text.lastChild instanceof Text)) return;
  const line = text.appendChild(document.createElement('span'));
  line.className = 'cut';
  line.title = 'The connection was cut here';
}

let reconnects = 0;
let lastState;
const resumable = createResumableFetch({
  isLast: ({ event }) => event === 'end',
  onState(state) {
    if (state === 'waiting') drawCut('resumable');
    if (state === 'open' && lastState === 'reconnecting') reconnects++;
    lastState = state;
    showStatus(partOf('resumable', 'status'), state);
  },
});

/** Both panels use this code, which has no logic for reconnecting. */
async function read(id, send) {
  const text = partOf(id, 'text');
  const status = partOf(id, 'status');
  text.replaceChildren();
  showStatus(status, 'open');
  try {
    const response = await send(`/api/events?page=${page}`);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      const events = (rest + step.value).split('\n\n');
      rest = events.pop();
      for (const event of events) text.append(JSON.parse(/^data: (.*)/m.exec(event)[1]));
    }
    const times = id === 'resumable' ? reconnects : 0;
    showStatus(status, `done, after ${times} ${times === 1 ? 'reconnect' : 'reconnects'}`);
  } catch (error) {
    drawCut(id);
    showStatus(status, `${error}`, { failed: true });
  }
}

onPress(cut, hint, async () => {
  try {
    await fetch(`/api/cut?page=${page}`, { method: 'POST' });
  } catch (cause) {
    throw new Error('The demo server does not answer. Is "npm start" still running?', { cause });
  }
  showStatus(hint, HINT);
});

onPress(ask, hint, async () => {
  reconnects = 0;
  lastState = undefined;
  showStatus(hint, HINT);
  setEnabled(ask, false);
  setEnabled(cut, true);
  await Promise.all([read('plain', fetch), read('resumable', resumable)]);
  setEnabled(ask, true);
  setEnabled(cut, false);
});
