// The fixture app's two ends: what it was asked to do, and what it found.

export const plan = globalThis.__plan;

/** Prints what the app found, for the test that started it. */
export function finish(outcome) {
  const say = (result) => print(`RESULT ${JSON.stringify(result)}`);
  outcome.then(
    (value) => say({ value }),
    (error) => say({ error: `${error} ${error?.stack}` }),
  );
}
