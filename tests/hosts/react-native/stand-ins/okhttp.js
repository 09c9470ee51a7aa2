// A stand-in for what OkHttp does beneath Android's Networking module. The same suites run on the real one.
import { charsetNamed, fromLatin1, lossyText } from './bytes.js';
import { cookieJar, headerIn, transmit, without } from './device.js';

const TOKEN = "[\\w!#$%&'*+.^`{|}~-]+";
const PARAMETER = `;\\s*(?:(${TOKEN})=(?:(${TOKEN})|"([^"]*)"))?`;
const MEDIA_TYPE = new RegExp(`^${TOKEN}/${TOKEN}((?:${PARAMETER})*)$`);

/** The first `charset` parameter, and none where any part of the type does not parse. */
export function charsetOf(type = '') {
  const parameters = MEDIA_TYPE.exec(type)?.[1].match(new RegExp(PARAMETER, 'g')) ?? [];
  const labels = parameters.map((parameter) => /^;\s*charset=(["']?)(.*)\1$/i.exec(parameter)?.[2]);
  return charsetNamed(labels.find((label) => label !== undefined));
}

const MOST_PER_HOST = 5;
/** The calls that have not ended, oldest first. */
const calls = new Set();

function startWaitingCalls() {
  const perHost = new Map();
  for (const call of calls) {
    perHost.set(call.host, (perHost.get(call.host) ?? 0) + 1);
    if (perHost.get(call.host) <= MOST_PER_HOST) call.cancel ??= call.start();
  }
}

/** Sends a request once its host name has fewer than five. Returns the cancel. */
export function enqueue(request, withCredentials, sink) {
  // Unless the app asks for an encoding itself, it is not shown that there was one.
  const hidesGzip = headerIn(request.headers, 'accept-encoding') === undefined;
  let awaitsGzip = false;

  const ending = (action) => (message) => {
    if (!calls.delete(call)) return;
    action(message);
    startWaitingCalls();
  };
  const receiver = {
    respond(status, raw, url) {
      const pairs = raw.map(([name, value]) => [name, lossyText(fromLatin1(value))]);
      awaitsGzip = headerIn(pairs, 'content-encoding') === 'gzip';
      sink.respond(
        status,
        awaitsGzip && hidesGzip ? without(pairs, ['content-encoding', 'content-length']) : pairs,
        url,
      );
    },
    data(bytes, sizeOnWire = bytes.length) {
      awaitsGzip = false;
      sink.data(bytes, sizeOnWire);
    },
    end: ending(() => {
      // The end on the wire is counted too, as a chunk of no bytes.
      sink.data(new Uint8Array(0), 0);
      // With no bytes to inflate, it throws an exception that has no message.
      if (awaitsGzip) sink.error(null);
      else sink.end();
    }),
    error: ending(sink.error),
  };
  const call = {
    host: /\/\/([^:/]*)/.exec(request.url)[1],
    start() {
      const jar = withCredentials && cookieJar();
      const headers = jar ? [...without(request.headers, ['cookie']), ['Cookie', jar]] : request.headers;
      sink.start();
      return transmit({ ...request, headers }, withCredentials, receiver);
    },
  };
  calls.add(call);
  startWaitingCalls();
  return ending(() => {
    call.cancel?.();
    sink.error('Canceled');
  });
}
