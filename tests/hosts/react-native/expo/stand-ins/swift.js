// A stand-in for ExpoFetchModule on iOS. It behaves as the Swift of the plan's SDK reads. SDK 59 ships no Swift, so
// there it follows the Kotlin.
import { concat } from '../../../../support/harness.js';
import { lossyText } from '../../stand-ins/bytes.js';
import { cookieJar, device, headerIn, joinHeaders, later, transmit } from '../../stand-ins/device.js';
import { onQueue, SharedObject } from './objects.js';

const { sdk } = globalThis.__plan;

/**
 * Up to Expo 57.0.10, `startStreaming` and URLSession's callbacks run on two queues with no lock. A test chooses how
 * they interleave by setting `device.expoRace` to a function. The next `startStreaming` that finds the body still
 * arriving calls it with the steps of both queues, and runs none by itself.
 */
function raceSteps(exchange, resolve) {
  let buffered;
  exchange.disconnect();
  return {
    // The steps of `startStreaming`, in their order.
    switchToEvents: () => exchange.enter('streaming'),
    emptyBuffer: () => (buffered = exchange.takeQueue()),
    sendBuffer: () => exchange.emit('didReceiveResponseData', buffered),
    resolve: () => resolve(null),
    // URLSession's callbacks. `receiveLate` is one that read the state before the switch, and appends only now.
    receive: (bytes) => exchange.receive(bytes),
    receiveLate: (bytes) => exchange.queue.push(bytes),
    complete: () => exchange.complete(),
    fail: () => exchange.fail('The network connection was lost.'),
  };
}

/** The native half of a response. JavaScript reaches it only through the two classes below. */
class Exchange {
  state = 'started';
  queue = [];
  waiting = [];
  info = { status: -1, statusText: '', _rawHeaders: [], url: '', redirected: false };

  constructor(owner) {
    this.emit = (...event) => later(() => owner.emit(...event));
  }

  enter(state) {
    this.state = state;
    this.waiting = this.waiting.filter((settled) => !settled());
  }

  /** Waits for a state, or for a failure. */
  until(state, resolve, reject) {
    const settled = () => {
      if (this.state === state) resolve();
      if (this.state === 'failed') reject(this.error);
      return this.state === state || this.state === 'failed';
    };
    if (!settled()) this.waiting.push(settled);
  }

  takeQueue() {
    return concat(this.queue.splice(0));
  }

  receive(bytes) {
    if (this.state === 'received') this.queue.push(bytes);
    else if (this.state === 'streaming') this.emit('didReceiveResponseData', bytes);
  }

  complete() {
    if (this.state === 'streaming') this.emit('didComplete');
    this.enter('completed');
    this.emit('readyForJSFinalization');
  }

  fail(message) {
    if (this.state === 'streaming') this.emit('didFailWithError', message);
    this.error = new Error(message);
    this.enter('failed');
    this.emit('readyForJSFinalization');
  }
}

const exchanges = new WeakMap();

function whole(response, name, convert) {
  const exchange = exchanges.get(response);
  device.expoTraffic.push(name);
  return onQueue((resolve, reject) => {
    const never = () => {};
    exchange.until('completed', () => resolve(convert(exchange.takeQueue())), sdk < 57 ? never : reject);
  });
}

class NativeResponse extends SharedObject {
  constructor() {
    super();
    exchanges.set(this, new Exchange(this));
  }

  startStreaming() {
    const exchange = exchanges.get(this);
    device.expoTraffic.push('startStreaming');
    return onQueue((resolve) => {
      if (exchange.state === 'failed' && sdk >= 58) throw exchange.error;
      if (exchange.state === 'received' && device.expoRace) {
        const race = device.expoRace;
        device.expoRace = undefined;
        race(raceSteps(exchange, resolve));
        return;
      }
      if (exchange.state === 'received') {
        exchange.enter('streaming');
        // Even when it is empty.
        exchange.emit('didReceiveResponseData', exchange.takeQueue());
      }
      resolve(exchange.state === 'completed' ? exchange.takeQueue() : null);
    });
  }

  cancelStreaming() {
    const exchange = exchanges.get(this);
    return onQueue((resolve) => {
      if (exchange.state === 'streaming' || (exchange.state === 'received' && sdk >= 58)) exchange.enter('cancelled');
      resolve();
    });
  }

  arrayBuffer() {
    return whole(this, 'arrayBuffer', (bytes) => (sdk < 56 ? bytes : bytes.buffer));
  }

  text() {
    return whole(this, 'text', lossyText);
  }
}

for (const name of ['_rawHeaders', 'status', 'statusText', 'url', 'redirected']) {
  Object.defineProperty(NativeResponse.prototype, name, {
    get() {
      return exchanges.get(this).info[name];
    },
  });
}

const isRedirect = (status) => [301, 302, 303, 307, 308].includes(status);

function responseInfoOf(status, pairs, url, asked) {
  return {
    status,
    statusText: 'no error',
    _rawHeaders: Object.entries(joinHeaders(pairs)),
    url,
    redirected: url !== asked,
  };
}

/** What the conversion to the native types refuses. */
function checkArguments(url, { credentials, redirect, headers }, body) {
  if (!/^https?:/.test(url)) throw new Error(`The stand-in takes only HTTP URLs, not ${url}`);
  if (!['include', 'omit'].includes(credentials)) throw new Error(`'${credentials}' is no NativeRequestCredentials`);
  if (!['follow', 'manual', 'error'].includes(redirect)) throw new Error(`'${redirect}' is no NativeRequestRedirect`);
  if (!headers.flat().every((text) => typeof text === 'string')) throw new Error('A header cannot be cast to a string');
  if (body !== null && !(body instanceof Uint8Array)) throw new Error('The body cannot be cast to bytes');
}

function outgoing({ headers: pairs, credentials }, body) {
  const jar = credentials === 'include' && cookieJar() ? [['cookie', cookieJar()]] : [];
  // The app's own Cookie header is added to the jar's.
  const headers = Object.entries(joinHeaders([...jar, ...pairs].map(([name, value]) => [name.toLowerCase(), value])));
  const untyped = body?.length > 0 && headerIn(headers, 'content-type') === undefined;
  return untyped ? [...headers, ['Content-Type', 'application/x-www-form-urlencoded']] : headers;
}

class NativeRequest extends SharedObject {
  constructor(response) {
    super();
    exchanges.set(this, exchanges.get(response));
  }

  start(url, init, bytes) {
    const exchange = exchanges.get(this);
    const body = bytes?.slice?.() ?? bytes;
    return onQueue((resolve, reject) => {
      checkArguments(url, init, body);
      const request = { url, method: init.method, headers: outgoing(init, body), body };
      device.sentByExpo.push(request);
      const asked = new globalThis.__plan.engine.URL(url).href;
      exchange.disconnect = transmit(
        { ...request, follow: init.redirect === 'follow' },
        init.credentials === 'include',
        {
          respond(status, pairs, finalUrl) {
            if (isRedirect(status) && init.redirect === 'error') {
              exchange.disconnect();
              exchange.fail("Redirect is not allowed when redirect mode is 'error'");
              return;
            }
            exchange.info = responseInfoOf(status, pairs, finalUrl, asked);
            exchange.enter('received');
          },
          data: (chunk) => exchange.receive(new Uint8Array(chunk)),
          end: () => exchange.complete(),
          error: (message) => exchange.fail(message),
        },
      );
      exchange.until('received', resolve, reject);
    });
  }

  cancel() {
    const exchange = exchanges.get(this);
    return onQueue((resolve) => {
      exchange.disconnect?.();
      exchange.fail('Fetch request has been canceled');
      resolve();
    });
  }
}

export const ExpoFetchModule = {
  NativeRequest,
  NativeResponse,
  unstable_createBlobData: (bytes) => device.storeBytes(bytes.slice()),
};
