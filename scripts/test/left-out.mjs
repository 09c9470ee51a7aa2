// Tells a test file which hosts and fixture apps the runner has not set up, so that it skips the tests that need them.

export const isLeftOut = (name) => (process.env.RILL_LEFT_OUT ?? '').split(',').includes(name);

/** For a test's `skip` option: a reason if this host was not set up, and otherwise false. */
export const leftOut = (name) => isLeftOut(name) && `${name} is left out of this run`;
