/** Tags this package's exports, so that they are not mistaken for the host's own `fetch` or classes. */

const own = Symbol.for('rill-fetch');

/**
 * The argument that `rill-fetch/auto` passes to `install()`. Entries are bundled separately, so it is a global symbol.
 */
export const AUTO = own as never;

/** Marks one of our exports, so that another copy of this package does not take it for the host's. */
export function markOwn<T extends object>(value: T): T {
  return Object.defineProperty(value, own, { value: true });
}

export const isOwn = (value: unknown): boolean => typeof value === 'function' && own in value;
