/** The `Request` class, a wrapper around a record of the core. The logic is in `src/api/request.rs`. */

import { includeBody } from './body';
import { bridge, core } from '../core/core';
import { Brand, defineInterface, requireArguments, type State } from './webidl';

const brand = new Brand('Request');
const signalOf = new WeakMap<State, unknown>();

const wrap = (state: State): Request => brand.attach(Object.create(Request.prototype) as Request, state);

/** The standard `Request` class (https://fetch.spec.whatwg.org/#request-class). Its `init` also takes `FetchExtras`. */
export class Request {
  constructor(input: unknown, init: unknown = undefined) {
    requireArguments(arguments.length, 1, 'Request');
    brand.attach(this, core().newRequest(input, init) as State);
  }

  get url(): string {
    return core().requestUrl(brand.of(this)) as string;
  }

  get signal(): unknown {
    const state = brand.of(this);
    if (!signalOf.has(state)) signalOf.set(state, core().followSignal(state));
    return signalOf.get(state);
  }

  clone(): Request {
    return wrap(core().cloneRequest(brand.of(this)) as State);
  }
}

function defineAttribute(name: string, read: (state: State) => unknown): void {
  function get(this: unknown): unknown {
    return read(brand.of(this));
  }
  Object.defineProperty(Request.prototype, name, {
    get: Object.defineProperty(get, 'name', { value: `get ${name}` }),
    configurable: true,
  });
}

for (const name of 'method referrer referrerPolicy mode credentials cache redirect integrity keepalive duplex'.split(
  ' ',
)) {
  defineAttribute(name, (state) => core().requestAttribute(state, name));
}
// Only the requests that a browser hands to a service worker have other values for these.
defineAttribute('destination', () => '');
defineAttribute('isReloadNavigation', () => false);
defineAttribute('isHistoryNavigation', () => false);

includeBody(Request, brand);
defineInterface(Request, 'Request');
bridge.wrapRequest = wrap;
bridge.unwrapRequest = (value) => brand.find(value);
