// Ways to steer the device from a test, on the real native code and on the stand-ins alike.
import { equal, sleep } from '../../../support/harness.js';
import { device } from '../stand-ins/device.js';

export const networking = () => require('react-native').Networking;

export const clearCookies = () => new Promise((done) => networking().clearCookies(done));

/** Answers the next request with native events, each `[name, ...values]` and each in a task of its own. */
export function answer(events) {
  // Each timer sets the next. Node does not keep timers of different lengths in order when it runs late.
  function emitFrom(index, id) {
    if (index === events.length) return;
    const [name, ...values] = events[index];
    setTimeout(() => {
      emitFrom(index + 1, id);
      device.emitNow(name, id, ...values);
    }, 1);
  }
  device.intercept = (id) => {
    device.intercept = undefined;
    emitFrom(0, id);
  };
}

/**
 * Runs `action` as if JavaScript were busy until the native side has finished with its request. All the events are
 * then on their way, whatever the app does at the first. Returns once they have been delivered.
 */
export async function whileBusy(action) {
  const { emitNow } = device;
  const held = [];
  device.emitNow = (...event) => held.push(event);
  const outcome = action();
  const isComplete = () => held.some(([name]) => name === 'didCompleteNetworkResponse');
  for (let tries = 0; tries < 4000 && !isComplete(); tries++) await sleep(5);
  device.emitNow = emitNow;
  for (const event of held) {
    emitNow(...event);
    await sleep(0);
  }
  return outcome;
}

/** The messages that went to `console.warn` during `action`, which can watch the list grow. */
export async function warningsOf(action) {
  const { warn } = console;
  const warnings = [];
  console.warn = (...words) => warnings.push(words.join(' '));
  try {
    await action(warnings);
  } finally {
    console.warn = warn;
  }
  return warnings;
}

export const readWith = (method, blob, ...rest) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader[method](blob, ...rest);
  });

/** Sends a body through XMLHttpRequest, and gives what `/echo` saw. */
export function postWithXhr(origin, body, headers = {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', `${origin}/echo`);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.onload = () => resolve(JSON.parse(request.responseText));
    request.onerror = () => reject(new TypeError(request.responseText));
    request.send(body);
  });
}

/** Asks the native store itself, after every call so far has reached it. */
export async function leavesNoBlob(action) {
  const before = await device.storedBlobIds();
  await action();
  const after = await device.storedBlobIds();
  equal(
    after.filter((id) => !before.includes(id)),
    [],
    'blobs that are left:',
  );
}
