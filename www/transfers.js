// The connectivity badge, the upload with progress, and the download that survives a reload.
import { fetch } from 'rill-fetch';
import { watchConnectivity } from 'rill-fetch/connectivity';
import { createDownloader } from 'rill-fetch/download';
import { opfsStorage } from 'rill-fetch/download/opfs';
import { onPress, setEnabled, showStatus } from './controls.js';

const FILE_NAME = 'demo.bin';

const find = (selector) => document.querySelector(selector);
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

function showProgress(id, label, { loaded, total }, options) {
  const amount = total ? `${megabytes(loaded)} of ${megabytes(total)}` : megabytes(loaded);
  find(`#${id} progress`).value = total ? loaded / total : 0;
  showStatus(find(`#${id} .status`), `${label}: ${amount}`, options);
}

watchConnectivity(({ online }) => {
  find('#badge').textContent = online ? 'Online' : 'Offline';
  find('#badge').classList.toggle('offline', !online);
});

const upload = find('#upload button');
onPress(upload, find('#upload .status'), async () => {
  setEnabled(upload, false);
  try {
    const onUploadProgress = (progress) => showProgress('upload', 'sending', progress);
    const response = await fetch('/api/upload', { method: 'POST', body: new Uint8Array(24e6), onUploadProgress });
    const { size } = await response.json();
    showProgress('upload', 'received', { loaded: size, total: size });
  } catch (error) {
    find('#upload progress').value = 0;
    throw error;
  } finally {
    setEnabled(upload, true);
  }
});

/** Hands a file to the browser's own downloads. */
function saveToDisk(file) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = file.name;
  link.click();
  // The browser may start to read the file only after the user has picked a folder.
  addEventListener('pagehide', () => URL.revokeObjectURL(link.href));
}

async function setUpDownload() {
  const names = ['start', 'pause', 'cancel', 'save', 'delete', 'status'];
  const [start, pause, cancel, save, remove, status] = names.map((name) => find(`#download .${name}`));
  const storage = opfsStorage('demo');
  const downloads = await createDownloader({ storage });
  let task;
  let unsubscribe;

  function showButtons(state) {
    const isActive = ['queued', 'waiting', 'running'].includes(state);
    const isResumable = ['paused', 'failed'].includes(state);
    start.textContent = isResumable ? 'Resume' : 'Start';
    setEnabled(start, !isActive && state !== 'done');
    setEnabled(pause, isActive);
    setEnabled(cancel, isActive || isResumable);
    setEnabled(save, state === 'done');
    setEnabled(remove, state === 'done');
  }

  function showEmpty(text) {
    find('#download progress').value = 0;
    showStatus(status, text);
    showButtons('empty');
  }

  function show(snapshot) {
    const { state, error } = snapshot;
    if (state === 'cancelled') return showEmpty('Cancelled. The partial file is deleted.');
    const failed = state === 'failed';
    showProgress('download', failed ? error.message : state, snapshot, { failed });
    showButtons(state);
  }

  function follow(newTask) {
    unsubscribe?.();
    task = newTask;
    unsubscribe = task.subscribe(show);
  }

  // Adding the same URL and name again resumes the task.
  onPress(start, status, () => follow(downloads.add('/api/file', { name: FILE_NAME, segmentSize: 500_000 })));
  onPress(pause, status, () => task.pause());
  onPress(cancel, status, () => task.cancel());
  onPress(save, status, async () => saveToDisk(await storage.file(FILE_NAME)));
  onPress(remove, status, async () => {
    await storage.delete(FILE_NAME);
    showEmpty('Deleted.');
  });

  const [unfinished] = await downloads.list();
  const [finished] = await storage.list();
  if (unfinished) follow(unfinished);
  else if (finished) show({ state: 'done', loaded: finished.size, total: finished.size });
  else showButtons('empty');
}

setUpDownload().catch((error) => showStatus(find('#download .status'), error.message, { failed: true }));
