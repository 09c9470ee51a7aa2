// Runs a bundle in a real browser, which posts its result back. That needs no driver.
import { engineNames, openBrowser } from '../../scripts/test/browsers.mjs';
import { isLeftOut } from '../../scripts/test/left-out.mjs';
import { bundleForBrowser } from './packed.mjs';
import { readBody, startServer } from './server.mjs';

export const engines = engineNames.filter((name) => !isLeftOut(name));

export const serve =
  (type, body, headers = {}) =>
  (_, response) =>
    response.writeHead(200, { 'content-type': type, ...headers }).end(body);

/** `source` is a module that defines `async function main({ origin, otherOrigin })`. */
export async function runInBrowser(engine, source, { prelude = '', worker = false, headers, routes, head = '' } = {}) {
  const { promise, resolve, reject } = withResolvers();
  const script = await bundleForBrowser(`${source}
    const stray = [];
    addEventListener('unhandledrejection', (event) => stray.push('unhandled rejection: ' + event.reason));
    addEventListener('error', (event) => stray.push('uncaught: ' + event.message));
    const post = (result) => {
      const request = new XMLHttpRequest();
      request.open('POST', '/result');
      request.send(JSON.stringify(result));
    };
    main({ origin: location.origin, otherOrigin: new URLSearchParams(location.search).get('other') }).then(
      (value) => post(stray.length > 0 ? { error: stray.join() } : { value }),
      (error) => post({ error: error + ' ' + error?.stack }),
    );`);
  const server = await startServer({
    '/': serve(
      'text/html; charset=utf-8',
      `<!doctype html>${head}<script src="${worker ? '/start.js' : '/main.js'}"></script>`,
      headers,
    ),
    '/start.js': serve('text/javascript', "new Worker('/main.js' + location.search);"),
    '/main.js': serve('text/javascript; charset=utf-8', prelude + script),
    '/result': async (request, response) => (resolve(JSON.parse(await readBody(request))), response.end()),
    ...routes,
  });
  const close = openBrowser(engine, `${server.origin}/?other=${server.otherOrigin}`);
  const timer = setTimeout(() => reject(new Error(`${engine} gave no result`)), 600_000);
  try {
    const { value, error } = await promise;
    if (error) throw new Error(error);
    return value;
  } finally {
    clearTimeout(timer);
    await close();
    server.close();
  }
}

function withResolvers() {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
}
