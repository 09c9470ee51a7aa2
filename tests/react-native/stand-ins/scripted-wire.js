// The routes of tests/support/server.mjs, played with no network, for Hermes, which has none.
import { hex, pattern, unhex } from '../../support/harness.js';
import { fromText, lossyText } from './bytes.js';

const states = new Map();
const stateOf = (id) => states.get(id) ?? states.set(id, { requests: 0, opened: 0 }).get(id);
const bytesOf = (step) => (step.hex ? unhex(step.hex) : step.ascii ? new Uint8Array(step.fill).fill(97) : step.fill ? pattern(step.fill) : fromText(step.text));

export function scriptedWire(request, sink) {
  const [, origin, path, search = ''] = /^(https?:\/\/[^/]+)([^?#]*)(\?[^#]*)?/.exec(request.url);
  const query = Object.fromEntries(search.slice(1).split('&').map((pair) => [pair.split('=')[0], decodeURIComponent(pair.split('=')[1])]));
  let [live, state] = [true, {}];
  const after = (milliseconds, action) => setTimeout(() => live && action(), milliseconds);
  const when = (condition, action, tries = 2000) => after(5, () => (condition() || tries === 0 ? action() : when(condition, action, tries - 1)));
  const json = (value) => (sink.head(200, [['Content-Type', 'application/json']], request.url), sink.data(fromText(JSON.stringify(value))), sink.end());

  function play(script) {
    state = stateOf(script.id);
    state.requests++;
    let gates = 0;
    const gate = (action) => (gates++, when(() => state.opened >= gates, action));
    const step = ([next, ...rest]) => {
      if (!next) return (state.finished = true), sink.end();
      if (next.cut) return sink.error('unexpected end of stream');
      if (next.gate) return gate(() => step(rest));
      if (!next.wait) sink.data(bytesOf(next));
      return after(next.wait ?? 0, () => step(rest));
    };
    const begin = () => {
      const headers = { 'content-type': 'application/octet-stream', ...script.headers, ...(script.gzip && { 'content-encoding': 'gzip' }) };
      sink.head(script.status ?? 200, Object.entries(headers).flatMap(([name, value]) => [value].flat().map((each) => [name, String(each)])), request.url);
      step(script.steps ?? []);
    };
    return script.hold ? gate(begin) : begin();
  }

  function echo() {
    const body = request.body?.length < 100_000 ? request.body : new Uint8Array(0);
    const headers = Object.fromEntries(request.headers.map(([name, value]) => [name.toLowerCase(), value]));
    json({ method: request.method, url: path + search, headers, size: request.body?.length ?? 0, hex: hex(body), text: lossyText(body) });
  }

  const routes = {
    '/script': () => play(JSON.parse(query.s)),
    '/play': () => play(JSON.parse(decodeURIComponent(path.split('/')[2]))),
    '/open': () => json(++stateOf(query.id).opened),
    '/state': () => when(() => !query.until || stateOf(query.id)[query.until], () => json(stateOf(query.id))),
    '/redirect': () => scriptedWire({ ...request, url: origin + query.to }, sink),
    '/hang-up': () => sink.error('Connection reset'),
  };
  after(0, routes[`/${path.split('/')[1]}`] ?? echo);
  return () => {
    [live, state.dropped] = [false, !state.finished];
  };
}
