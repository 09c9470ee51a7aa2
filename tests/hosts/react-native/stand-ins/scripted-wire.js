// The routes of tests/support/server.mjs, played with no network, for Hermes, which has none.
import { hex, pattern, unhex } from '../../../support/harness.js';
import { fromLatin1, fromText, lossyText } from './bytes.js';

const states = new Map();
const stateOf = (id) => states.get(id) ?? states.set(id, { requests: 0, opened: 0 }).get(id);
const bytesOf = (step) =>
  step.hex
    ? unhex(step.hex)
    : step.ascii
      ? new Uint8Array(step.fill).fill(97)
      : step.fill
        ? pattern(step.fill)
        : fromText(step.text);

const unescapeQuery = (value = '') => lossyText(fromLatin1(unescape(value)));

/** The part of a URL parser's work that the tests look at. */
function respell(url) {
  const [, start, query] = /^([^?#]*)([^#]*)/.exec(url.trim().replace(/[\t\r\n]/g, ''));
  const [scheme, , host, ...segments] = start.split(/[/\\]/);
  const kept = [];
  for (const segment of segments) {
    const dots = segment.replace(/%2e/gi, '.');
    if (dots === '..') kept.pop();
    else if (dots !== '.') kept.push(segment);
  }
  return `${scheme}//${host}/${kept.join('/')}${query.replace(/[ "<>]|[^ -~]+/g, encodeURIComponent)}`;
}

/** Nothing is compressed here. A gzipped chunk is only said to be as long as if gzip had gained nothing. */
const GZIP_OVERHEAD = 20;

/** `sink.data` also gets the chunk's length on the wire. `sink.error` gets no message for a cut between chunks. */
export function scriptedWire(given, sink) {
  const request = { ...given, url: respell(given.url) };
  const [, origin, path, search = ''] = /^(https?:\/\/[^/]+)([^?#]*)(\?[^#]*)?/.exec(request.url);
  const pairs = search
    .slice(1)
    .split('&')
    .map((pair) => pair.split('='));
  const query = Object.fromEntries(pairs.map(([name, value]) => [name, unescapeQuery(value)]));
  let [live, state] = [true, {}];
  const after = (milliseconds, action) => setTimeout(() => live && action(), milliseconds);
  /** The tries are counted, since the event loop runs for as long as it has a timer. */
  function when(condition, action, giveUp, tries = 2000) {
    after(5, () => {
      if (condition()) action();
      else if (tries === 0) giveUp?.();
      else when(condition, action, giveUp, tries - 1);
    });
  }
  const json = (value) => {
    sink.respond(200, [['Content-Type', 'application/json']], request.url);
    sink.data(fromText(JSON.stringify(value)));
    return sink.end();
  };

  function play(script) {
    state = stateOf(script.id);
    state.requests++;
    let gates = 0;
    const gate = (action) => {
      gates++;
      return when(() => state.opened >= gates, action);
    };
    const step = ([next, ...rest]) => {
      if (!next) {
        state.finished = true;
        return sink.end();
      }
      if (next.cut) return sink.error(script.headers?.['content-length'] ? 'unexpected end of stream' : null);
      if (next.gate) return gate(() => step(rest));
      const bytes = next.wait ? undefined : bytesOf(next);
      if (bytes) sink.data(bytes, bytes.length + (script.gzip ? GZIP_OVERHEAD : 0));
      return after(next.wait ?? 0, () => step(rest));
    };
    const begin = () => {
      const headers = {
        'content-type': 'application/octet-stream',
        ...script.headers,
        ...(script.gzip && { 'content-encoding': 'gzip' }),
      };
      sink.respond(
        script.status ?? 200,
        Object.entries(headers).flatMap(([name, value]) => [value].flat().map((each) => [name, String(each)])),
        request.url,
      );
      step(script.steps ?? []);
    };
    return script.hold ? gate(begin) : begin();
  }

  function echo() {
    const body = request.body?.length < 100_000 ? request.body : new Uint8Array(0);
    const headers = Object.fromEntries(request.headers.map(([name, value]) => [name.toLowerCase(), value]));
    json({
      method: request.method,
      url: path + search,
      headers,
      size: request.body?.length ?? 0,
      hex: hex(body),
      text: lossyText(body),
    });
  }

  const routes = {
    '/script': () => play(JSON.parse(query.s)),
    '/play': () => play(JSON.parse(decodeURIComponent(path.split('/')[2]))),
    '/open': () => json(++stateOf(query.id).opened),
    '/state'() {
      const tell = () => json(stateOf(query.id));
      when(() => !query.until || stateOf(query.id)[query.until], tell, tell);
    },
    '/redirect': () => scriptedWire({ ...request, url: origin + query.to }, sink),
    '/hang-up': () => sink.error('Connection reset'),
  };
  after(0, routes[`/${path.split('/')[1]}`] ?? echo);
  return () => {
    [live, state.dropped] = [false, !state.finished];
  };
}
