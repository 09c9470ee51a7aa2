/** The members that `Request` and `Response` share. The logic is in `src/api/body.rs`. */

import { core } from '../core/core';
import { type Headers, wrapHeaders } from './headers';
import { type Brand, promising, type State } from './webidl';

/** In the order of `Format` in `src/body/buffer/whole.rs`. */
const READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

const headersOf = new WeakMap<State, Headers>();

/** Adds `headers`, `body`, `bodyUsed` and the readers, such as `text()`, to a class. */
export function includeBody(Class: { prototype: object }, brand: Brand): void {
  const members = {
    get headers(): Headers {
      const state = brand.of(this);
      if (!headersOf.has(state)) headersOf.set(state, wrapHeaders(core().messageHeaders(state) as State));
      return headersOf.get(state) as Headers;
    },
    get body(): unknown {
      return core().bodyStream(brand.of(this));
    },
    get bodyUsed(): boolean {
      return core().bodyUsed(brand.of(this));
    },
  };
  Object.defineProperties(Class.prototype, Object.getOwnPropertyDescriptors(members));
  READERS.forEach((name, format) => {
    Object.assign(Class.prototype, {
      [name](): Promise<unknown> {
        return promising(() => core().consumeBody(brand.of(this), format));
      },
    });
  });
}
