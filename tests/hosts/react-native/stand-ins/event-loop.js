// An event loop on a virtual clock, for bare Hermes, whose own timers ignore their delay.
// As in React Native, promise jobs go through setImmediate and all run before the next task.

let [jobs, now, ids] = [[], 0, 0];
const timers = new Map();

export function installEventLoop() {
  const { setTimeout: hostTimeout } = globalThis;
  globalThis.setImmediate = (job) => jobs.push(job);
  globalThis.setTimeout = (run, delay = 0) => {
    timers.set(++ids, { run, at: now + delay });
    return ids;
  };
  globalThis.clearTimeout = (id) => timers.delete(id);
  hostTimeout(() => {
    for (runJobs(); timers.size > 0; runJobs()) {
      let [first, firstId] = [undefined, 0];
      timers.forEach((timer, id) => (!first || timer.at < first.at) && ([first, firstId] = [timer, id]));
      timers.delete(firstId);
      now = first.at;
      first.run();
    }
  }, 0);
}

export function runJobs() {
  while (jobs.length > 0) {
    const batch = jobs;
    jobs = [];
    for (let index = 0; index < batch.length; index++) batch[index]();
  }
}
