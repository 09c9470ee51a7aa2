import { fetch } from 'rill-fetch';
import { createResumableFetch } from 'rill-fetch/resume';

const [ask, cut] = ['ask', 'cut'].map((id) => document.getElementById(id));
const partOf = (id, name) => document.querySelector(`#${id} .${name}`);

/** Tells this page's connections from those of other tabs. */
const page = Math.random().toString(36).slice(2);

function markCut(id) {
  const mark = partOf(id, 'text').appendChild(document.createElement('span'));
  mark.className = 'cut';
  mark.title = 'The connection was cut here';
}

let reconnects = 0;
const resumable = createResumableFetch({
  isLast: ({ event }) => event === 'end',
  onState(state) {
    if (state === 'waiting') markCut('resumable');
    if (state === 'reconnecting') reconnects++;
    partOf('resumable', 'status').textContent = state;
  },
});

/** The same client for both: it knows nothing of cuts. */
async function read(id, send) {
  const [text, status] = [partOf(id, 'text'), partOf(id, 'status')];
  text.replaceChildren();
  status.textContent = 'open';
  status.classList.remove('failed');
  try {
    const reader = (await send(`/api/events?page=${page}`)).body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      const events = (rest + step.value).split('\n\n');
      rest = events.pop();
      for (const event of events) text.append(JSON.parse(/^data: (.*)/m.exec(event)[1]));
    }
    const times = id === 'resumable' ? reconnects : 0;
    status.textContent = `done, after ${times} ${times === 1 ? 'reconnect' : 'reconnects'}`;
  } catch (error) {
    markCut(id);
    status.textContent = `${error}`;
    status.classList.add('failed');
  }
}

cut.onclick = () => fetch(`/api/cut?page=${page}`, { method: 'POST' });

ask.onclick = async () => {
  reconnects = 0;
  [ask.disabled, cut.disabled] = [true, false];
  await Promise.all([read('plain', fetch), read('resumable', resumable)]);
  [ask.disabled, cut.disabled] = [false, true];
};
