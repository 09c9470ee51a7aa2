const own = Symbol.for('rill-fetch');

/** What `rill-fetch/auto` gives `install()`. Each entry is bundled apart, so it is a symbol that they share. */
export const AUTO = own as never;

/** Marks one of our exports, so that another copy of this package does not take it for the host's. */
export function markOwn<T extends object>(value: T): T {
  return Object.defineProperty(value, own, { value: true });
}

export const isOwn = (value: unknown): boolean => typeof value === 'function' && own in value;
