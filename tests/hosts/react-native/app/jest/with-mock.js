// Jest runs this after mock-fetch.js.
import 'rill-fetch/auto';

test("the setup file's mock stays, and gets the app's requests", async () => {
  const response = await fetch('/api/chat', { method: 'POST' });
  expect(await response.text()).toBe('mocked');
  expect(fetch.mock.calls).toEqual([['/api/chat', { method: 'POST' }]]);
});
