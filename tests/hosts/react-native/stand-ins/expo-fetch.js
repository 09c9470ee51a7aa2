// A stand-in for expo/fetch in a browser, where the real one is the global fetch too.
export const { fetch } = globalThis;
