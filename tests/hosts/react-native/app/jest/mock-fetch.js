// A setup file, such as an app has.
globalThis.fetch = jest.fn(async () => ({ status: 200, text: async () => 'mocked' }));
