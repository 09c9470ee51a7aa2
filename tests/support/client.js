// The client's side of the test server's scripts.

let scripts = 0;

/** `askWith` is the `init` of the requests that steer a script. On Expo it picks the native module that they take. */
export function client({ fetch, origin }, askWith) {
  /** A URL that plays `plan`, with the means to open its gates and to ask what the server saw. */
  function script(plan, at = origin) {
    const id = `${Date.now()}-${Math.random()}-${scripts++}`;
    const ask = (path) => fetch(`${origin}${path}id=${id}`, askWith).then((response) => response.json());
    const encoded = encodeURIComponent(JSON.stringify({ id, ...plan })).replace(/'/g, '%27');
    return {
      url: `${at}/script?s=${encoded}`,
      base: `${at}/play/${encoded}`,
      open: () => ask('/open?'),
      state: () => ask('/state?'),
      saw: async (field) => (await ask(`/state?until=${field}&`))[field],
    };
  }
  const echo = async (init, query = '') => (await fetch(`${origin}/echo${query}`, init)).json();
  return { script, echo };
}

export const GATE = { gate: true };
export const behindGates = (count, step) => Array(count).fill([GATE, step]).flat();
export const EVENTS = { 'content-type': 'text/event-stream' };
/** Chromium holds back the first kilobyte of some types from XMLHttpRequest, to sniff it. */
export const BINARY = { 'content-type': 'application/octet-stream', 'x-content-type-options': 'nosniff' };
/** Makes React Native stream. Other hosts pay it no heed. */
export const STREAMING = { reactNative: { textStreaming: true } };
