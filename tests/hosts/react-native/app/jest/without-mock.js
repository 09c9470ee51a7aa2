// Jest runs this with the preset alone.
const url = `${process.env.TEST_ORIGIN}/echo`;
const classes = () => ({ fetch, Headers, Request, Response });
const before = classes();
require('rill-fetch/auto');

test('the import leaves fetch and its classes alone', () => {
  for (const [name, value] of Object.entries(classes())) expect(value).toBe(before[name]);
});

test('the global fetch does not hang', async () => {
  const response = await fetch(url);
  // Under jest-expo it is Expo's, over empty mocks. Under React Native's preset it is Node's.
  if (globalThis.expo) expect(String(response)).toMatch(/^FetchResponse/);
  else expect((await response.json()).url).toBe('/echo');
});

test('the exported fetch does not hang', async () => {
  const settled = jest.fn();
  await require('rill-fetch').fetch(url).then(settled, settled);
  expect(settled).toHaveBeenCalledTimes(1);
});

test('the exported classes and the downloader load', async () => {
  expect(await require('rill-fetch').Response.json({ a: 'é' }).json()).toEqual({ a: 'é' });
  expect(typeof require('rill-fetch/download').createDownloader).toBe('function');
});
