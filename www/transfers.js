import { fetch } from 'rill-fetch';
import { watchConnectivity } from 'rill-fetch/connectivity';
import { createDownloader } from 'rill-fetch/download';
import { opfsStorage } from 'rill-fetch/download/opfs';

const find = (selector) => document.querySelector(selector);
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

function showProgress(id, word, { loaded, total }) {
  find(`#${id} progress`).value = total ? loaded / total : 0;
  find(`#${id} .status`).textContent = `${word}: ${megabytes(loaded)}${total ? ` of ${megabytes(total)}` : ''}`;
}

watchConnectivity(({ online }) => {
  find('#badge').textContent = online ? 'Online' : 'Offline';
  find('#badge').classList.toggle('offline', !online);
});

find('#upload button').onclick = async ({ target }) => {
  target.disabled = true;
  try {
    const onUploadProgress = (progress) => showProgress('upload', 'sending', progress);
    const { size } = await (
      await fetch('/api/upload', { method: 'POST', body: new Uint8Array(24e6), onUploadProgress })
    ).json();
    showProgress('upload', 'received', { loaded: size, total: size });
  } catch (error) {
    find('#upload .status').textContent = error.message;
  }
  target.disabled = false;
};

async function setUpDownload() {
  const [start, pause, cancel] = ['start', 'pause', 'cancel'].map((name) => find(`#download .${name}`));
  const downloads = await createDownloader({ storage: opfsStorage('demo') });
  let unsubscribe;

  function follow(task) {
    [pause.onclick, cancel.onclick] = [task.pause, task.cancel];
    unsubscribe?.();
    unsubscribe = task.subscribe((now) => {
      const [active, resumable] = [/queued|waiting|running/.test(now.state), /paused|failed/.test(now.state)];
      showProgress('download', now.state === 'failed' ? now.error.message : now.state, now);
      start.textContent = resumable ? 'Resume' : 'Download 16 MB';
      [start.disabled, pause.disabled, cancel.disabled] = [active, !active, !active && !resumable];
    });
  }

  // Adding the same URL and name again resumes the task.
  start.onclick = () => follow(downloads.add('/api/file', { name: 'demo.bin', segmentSize: 500_000 }));
  (await downloads.list()).forEach(follow);
}

setUpDownload().catch((error) => {
  find('#download .status').textContent = error.message;
  find('#download .start').disabled = true;
});
