// What each example in the docs must do, and on which host. Used by tests/package/docs.test.mjs (Node and Chromium)
// and tests/package/docs-native.test.mjs (React Native and Expo). Examples that export something are tested elsewhere.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../../scripts/system.mjs';
import { examplesIn } from '../../scripts/test/doc-examples.mjs';
import { fileRoute, signedRoutes } from './file-route.mjs';
import { pattern, readBody, startServer } from './server.mjs';

export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);

/** What an example prints if it reads `/events` chunk by chunk. The server sends the second only after the first. */
const STREAMED = /^data: é\n+data: \[DONE]\n*$/;

/** Code that prints each chunk of a response, to run after an example that only sets something up. */
const printChunks = (url, init = {}, format = 'new TextDecoder().decode(chunk)') =>
  `for await (const chunk of (await fetch('${url}', ${JSON.stringify(init)})).body) console.log(${format});`;

/**
 * The first entry whose `contains` matches an example's code applies to it. `hosts` are where it runs, `prints` is
 * what it must log, and `beforehand` and `afterwards` are code to run around it.
 */
const EXPECTATIONS = [
  {
    contains: /^import 'rill-fetch\/auto';\n$/,
    hosts: ['react-native'],
    afterwards: printChunks('https://example.com/events', { headers: { Accept: 'text/event-stream' } }),
    prints: STREAMED,
  },
  {
    contains: /await import\('rill-fetch\/auto'\)/,
    hosts: ['chromium'],
    beforehand: 'delete Response.prototype.body;\n',
    afterwards: printChunks('/events'),
    prints: STREAMED,
  },
  { contains: /rill-fetch\/auto[^]*\/events/, hosts: ['react-native', 'chromium'], prints: STREAMED },
  {
    contains: /import { fetch } from 'rill-fetch'[^]*\/events/,
    hosts: ['react-native', 'chromium'],
    prints: /^10 bytes\n14 bytes$/,
  },
  {
    contains: /hostFetch: expoFetch/,
    hosts: ['expo'],
    // Only Expo's fetch can stream bytes that are not text.
    afterwards: printChunks('https://example.com/audio', {}, 'chunk.join()'),
    prints: /^0,255\n128$/,
  },
  {
    contains: /install\({ textStreaming/,
    hosts: ['react-native'],
    afterwards: printChunks('https://example.com/live/scores'),
    prints: STREAMED,
  },
  {
    contains: /form\.append/,
    hosts: ['react-native'],
    prints: /^audio meeting.m4a a recording\nnotes notes.csv time,speaker$/,
  },
  { contains: /watchConnectivity\(/, hosts: ['react-native'], prints: /^true wifi$/ },
  { contains: /expoStorage\(/, hosts: ['expo'], prints: /^file:\/\/\/documents\/downloads\/talk.mp4$/ },
  { contains: /transport: 'xhr'/, hosts: ['chromium'], prints: /"url":"\/echo\?_=\d+"/ },
  { contains: /force: true/, hosts: ['chromium'], prints: /^true$/ },
  { contains: /caches\.open/, hosts: ['chromium'], prints: /^true$/ },
  { contains: /onUploadProgress/, hosts: ['react-native', 'chromium'], prints: /sent 200000 of 200000\n200$/ },
  { contains: /requestChannel\(/, hosts: ['chromium'], prints: /^upload 8\n[^]*status 200$/ },
  { contains: /example\.com\/sign/, hosts: ['node'], prints: /^(expired at \d+\n)+done 10000000\n$/ },
  {
    contains: /directoryStorage\(/,
    hosts: ['node'],
    prints: /done 1000 1000\n\[ \{ name: 'talk.mp4', size: 1000 \} \]/,
  },
  {
    contains: /example\.com\/feed/,
    hosts: ['react-native', 'chromium'],
    prints: /^open\nwaiting\nreconnecting\nopen\nid: 1\ndata: é\n\ndata: \[DONE]\n\n$/,
  },
];

/** Each is `{ name, code }` with the members of its entry in `EXPECTATIONS`, if it has one. */
export const examples = pages.flatMap((page) =>
  examplesIn(page)
    .map((code, index) => ({ name: `${page}, example ${index + 1}`, code }))
    .filter(({ code }) => !/^export /m.test(code))
    .map((example) => ({ hosts: [], ...example, ...EXPECTATIONS.find(({ contains }) => contains.test(example.code)) })),
);

export const unusedExpectations = EXPECTATIONS.map(({ contains }) => contains).filter(
  (contains) => !examples.some((example) => example.contains === contains),
);

/** The routes of example.com, for one run of one example. The example's `console.log` must request `/printed`. */
export function exampleRoutes() {
  const events = new EventTarget();

  /** A client that does not stream prints nothing, and so gets a different ending once the server stops waiting. */
  const inTwoChunks = (type, first, last) => async (_, response) => {
    const printed = once(events, 'printed').then(() => last);
    response.writeHead(200, { 'content-type': type }).write(first);
    response.end(await Promise.race([printed, sleep(60_000, 'the first chunk was not printed', { ref: false })]));
  };

  return {
    '/printed'(_, response) {
      events.dispatchEvent(new Event('printed'));
      response.end();
    },
    '/events': inTwoChunks('text/event-stream', 'data: é\n\n', 'data: [DONE]\n\n'),
    '/live/*': inTwoChunks('text/plain', 'data: é\n\n', 'data: [DONE]\n\n'),
    '/audio': inTwoChunks('audio/mpeg', Buffer.of(0, 255), Buffer.of(128)),
    '/feed'(request, response) {
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      response.end(request.headers['last-event-id'] ? 'data: [DONE]\n\n' : 'id: 1\ndata: é\n\n');
    },
    async '/upload'(request, response) {
      const form = await new Response(await readBody(request), { headers: request.headers }).formData();
      const describe = async ([field, file]) => `${field} ${file.name} ${await file.text()}`;
      response.end((await Promise.all(Array.from(form, describe))).join('\n'));
    },
    '/file': fileRoute({ bytes: pattern(1000) }),
    ...signedRoutes({ bytes: pattern(10_000_000) }, 2),
  };
}

export async function withExampleServer(use) {
  const server = await startServer(exampleRoutes());
  try {
    return await use(server.origin);
  } finally {
    server.close();
  }
}
