// An exception that unwinds through the compiled core leaves its request hanging, and leaks the module's stack until
// every later request fails. So each bad value here must either work or fail its own request, however often it comes.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { bundle } from '../../scripts/build/bundle.mjs';
import { root } from '../../scripts/system.mjs';

const ADDRESS = 'http://example.test/';
const failure = new Error('thrown by the app');

function fail() {
  throw failure;
}

const withThrowingGetter = (object, name) => Object.defineProperty(object, name, { get: fail, enumerable: true });

function detachedBuffer() {
  const buffer = new ArrayBuffer(1);
  structuredClone(buffer, { transfer: [buffer] });
  return buffer;
}

/** Replaces a property while `action` runs, which it must do synchronously. */
function replacing(object, name, value, action) {
  const original = Object.getOwnPropertyDescriptor(object, name);
  Object.defineProperty(object, name, { value, configurable: true });
  try {
    return action();
  } finally {
    if (original) Object.defineProperty(object, name, original);
    else delete object[name];
  }
}

const streamOf = (chunk) => new ReadableStream({ pull: (controller) => controller.enqueue(chunk) });
const mockResponse = (members) => ({ status: 200, headers: {}, body: null, ...members });
const mockBody = (read) => ({ getReader: () => ({ read, cancel() {} }) });

function blobThatGives(contents) {
  const blob = new Blob(['a']);
  return Object.assign(blob, { arrayBuffer: async () => contents, slice: () => blob });
}

for (const engine of ['wasm', 'js']) {
  const outfile = join(root, `build/exceptions/${engine}.cjs`);
  await bundle({ entry: 'index', platform: 'web', engine: `${engine}-probed`, format: 'cjs', outfile });
  const rill = createRequire(import.meta.url)(outfile);
  new rill.Headers();
  const probe = globalThis.__rillProbe;

  const fetchFrom = (hostFetch, init) => rill.createFetch({ hostFetch })(ADDRESS, init);
  const fetchMock = (members, init) => fetchFrom(async () => mockResponse(members), init);
  const textOf = async (members) => (await fetchMock(members)).text();

  /** Runs `action`, and checks that the module's stack and handles are as they were. */
  const check = (name, action) =>
    test(name, { timeout: 60_000 }, async () => {
      const before = probe();
      await action();
      const after = probe();
      assert.deepEqual([after.stack, after.handles], [before.stack, before.handles]);
    });

  describe(`the ${engine} build`, () => {
    check('replaces a lone surrogate in a URL, a referrer, a body and a form', async () => {
      const request = new rill.Request(`${ADDRESS}\ud800`, { method: 'POST', body: '\udc00', referrer: 'a:\ud800' });
      assert.equal(request.url, `${ADDRESS}%EF%BF%BD`);
      assert.equal(await request.text(), '\ufffd');
      assert.equal(rill.Response.redirect(`${ADDRESS}\ud800`).headers.get('location'), `${ADDRESS}%EF%BF%BD`);
      const form = new FormData();
      form.append('\ud800', '\udc00');
      assert.deepEqual([...(await new rill.Response(form).formData())], [['\ufffd', '\ufffd']]);
    });

    check('rejects a lone surrogate in a method or a header', async () => {
      for (const init of [{ method: '\ud800' }, { headers: { '\ud800': 'a' } }, { headers: { a: '\ud800' } }]) {
        await assert.rejects(fetchMock({}, init), TypeError);
      }
    });

    check('rejects with what a getter of init or of the response throws', async () => {
      for (const name of ['body', 'headers', 'method', 'signal', 'reactNative', 'dispatcher']) {
        await assert.rejects(fetchMock({}, withThrowingGetter({}, name)), failure);
      }
      for (const name of ['status', 'statusText', 'url', 'type', 'headers', 'body']) {
        const hostFetch = async () => withThrowingGetter(mockResponse(), name);
        await assert.rejects(fetchFrom(hostFetch), failure);
      }
    });

    check("converts a mock's URL object to a string", async () => {
      assert.equal((await fetchMock({ url: new URL(`${ADDRESS}#a`) })).url, ADDRESS);
    });

    check('fails a request whose hostFetch returns a promise that throws', async () => {
      const hostFetch = () => Object.assign(Promise.resolve(), { then: fail });
      await assert.rejects(fetchFrom(hostFetch), { cause: failure });
    });

    check("fails a body whose mock's reader gives something other than bytes", async () => {
      await assert.rejects(textOf({ body: mockBody(async () => undefined) }), TypeError);
      await assert.rejects(textOf({ body: mockBody(async () => ({ value: 'text' })) }), /Uint8Array/);
      await assert.rejects(textOf({ body: mockBody(async () => withThrowingGetter({}, 'value')) }), failure);
    });

    check('fails a body whose mock or blob gives a detached buffer', async () => {
      await assert.rejects(textOf({ body: undefined, arrayBuffer: async () => detachedBuffer() }), TypeError);
      await assert.rejects(new rill.Response(blobThatGives(detachedBuffer())).bytes(), TypeError);
      await assert.rejects(new rill.Response(blobThatGives(detachedBuffer())).body.getReader().read(), TypeError);
    });

    check('fails a body whose stream gives a proxy that throws', async () => {
      await assert.rejects(new rill.Response(streamOf(new Proxy({}, { getPrototypeOf: fail }))).text(), /Uint8Array/);
    });

    check('writes a form although crypto.getRandomValues throws, as an unlinked polyfill does', async () => {
      const form = new FormData();
      form.append('a', 'b');
      const response = replacing(crypto, 'getRandomValues', fail, () => new rill.Response(form));
      assert.equal((await response.formData()).get('a'), 'b');
    });

    check('reports what a progress callback throws, and finishes the request', async () => {
      const reported = [];
      globalThis.reportError = (error) => reported.push(error);
      try {
        const response = await fetchFrom(async () => new Response('abc'), { onDownloadProgress: fail });
        assert.equal(await response.text(), 'abc');
        assert.deepEqual(new Set(reported), new Set([failure]));
      } finally {
        delete globalThis.reportError;
      }
    });

    check('restores its stack when a built-in that cannot normally fail throws', async () => {
      await assert.rejects(
        replacing(globalThis, 'setTimeout', fail, () => fetchMock({}, { stallTimeout: 1000 })),
        failure,
      );
    });
  });
}
