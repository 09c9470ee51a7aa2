/** The `Response` class, a wrapper around a record of the core. The logic is in `src/api/response.rs`. */

import { includeBody } from './body';
import { bridge, core } from '../core/core';
import { markOwn } from '../base/own';
import { toText } from '../base/primitives';
import { Brand, defineInterface, requireArguments, type State } from './webidl';

const brand = new Brand('Response');

const wrap = (state: unknown): Response => brand.attach(Object.create(Response.prototype) as Response, state as State);

/** The standard `Response` class: https://fetch.spec.whatwg.org/#response-class */
export class Response {
  constructor(body: unknown = null, init: unknown = undefined) {
    brand.attach(this, core().newResponse(body, init) as State);
  }

  static error(): Response {
    return wrap(core().errorResponse());
  }

  static json(data: unknown, init: unknown = undefined): Response {
    return wrap(core().jsonResponse(data, init));
  }

  static redirect(url: unknown, status: unknown = 302): Response {
    requireArguments(arguments.length, 1, 'redirect');
    return wrap(core().redirectResponse(toText(url), status));
  }

  get type(): string {
    return core().responseType(brand.of(this)) as string;
  }

  get url(): string {
    return core().responseUrl(brand.of(this)) as string;
  }

  get redirected(): boolean {
    return core().responseRedirected(brand.of(this));
  }

  get status(): number {
    return core().responseStatus(brand.of(this));
  }

  get ok(): boolean {
    return core().responseOk(brand.of(this));
  }

  get statusText(): string {
    return core().responseStatusText(brand.of(this)) as string;
  }

  clone(): Response {
    return wrap(core().cloneResponse(brand.of(this)));
  }
}

includeBody(Response, brand);
defineInterface(Response, 'Response');
markOwn(Response);
bridge.wrapResponse = wrap;
