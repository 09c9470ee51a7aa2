// Assertions for the device checks. Their messages go into the report.

export function expectTrue(condition: boolean, message: string): void {
  if (!condition) throw new Error(message);
}

/** Compares strings, numbers, and plain objects whose members are in the same order. */
export function expectEqual(what: string, actual: unknown, expected: unknown): void {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  expectTrue(got === wanted, `${what} was ${got}, and should be ${wanted}`);
}

export function expectBytes(actual: Uint8Array, expected: Uint8Array): void {
  expectEqual('The number of bytes', actual.length, expected.length);
  const index = actual.findIndex((byte, at) => byte !== expected[at]);
  expectTrue(index < 0, `Byte ${index} was ${actual[index]}, and should be ${expected[index]}`);
}

/** Resolves to the error of `promise`, or to `undefined` if it succeeds. */
export const errorOf = (promise: Promise<unknown>): Promise<Error | undefined> =>
  promise.then(
    () => undefined,
    (error: Error) => error,
  );

export function expectError(error: Error | undefined, name: string): void {
  expectTrue(error !== undefined, 'It ended with no error');
  expectEqual('The error', error?.name, name);
}
