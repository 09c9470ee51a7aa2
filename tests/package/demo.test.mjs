// Uses the demo page in Chromium as a visitor would.
// Needs: chromium
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { root } from '../../scripts/system.mjs';
import { withPage } from '../support/driver.mjs';

async function startDemo() {
  const env = { ...process.env, PORT: '0' };
  const server = spawn(process.execPath, ['scripts/start.mjs', '--no-build'], { cwd: root, env });
  const [url] = /http\S+/.exec(await once(server.stdout, 'data'));
  return { server, url };
}

const { server: demo, url } = await startDemo();
after(() => demo.kill());

const showing = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();

const barOf = (page) => page.locator('#download progress').evaluate((bar) => bar.value);
const storedFiles = (page) =>
  page.evaluate("import('rill-fetch/download/opfs').then(({ opfsStorage }) => opfsStorage('demo').list())");

/** docs/demo.png is a copy of it, with fewer colours. */
async function takePicture(page) {
  const { x, width } = await page.locator('body').boundingBox();
  const height = await page.evaluate("document.getElementById('upload').offsetTop");
  await page.screenshot({ path: join(root, 'build/demo.png'), fullPage: true, clip: { x, y: 0, width, height } });
}

test('the streamed panel fills before the whole one, aborts, and says when the cache answered', () =>
  withPage(url, async (page) => {
    await page.click('#start');
    await showing(page, '#streamed .text', 'A rill');
    assert.equal(await page.textContent('#whole .text'), '');
    await showing(page, '#whole .status', 'done, 1 chunk');
    await showing(page, '#streamed .status', 'done');
    assert.equal(await page.textContent('#streamed .text'), await page.textContent('#whole .text'));
    assert.match(await page.textContent('#seen'), /&_=\d{13}$/);
    assert.ok((await page.locator('#streamed .arrivals line').count()) > 3);

    await page.click('#start');
    await showing(page, '#seen', 'the server saw');
    await page.click('#abort');
    for (const id of ['streamed', 'whole']) await showing(page, `#${id} .status`, 'aborted');

    await page.uncheck('#bust');
    await page.click('#start');
    await showing(page, '#seen', /the server saw .*streamed$/);
    for (const id of ['streamed', 'whole']) await showing(page, `#${id} .status`, 'done');
    await page.click('#start');
    await showing(page, '#seen', "from the browser's cache");
    for (const id of ['streamed', 'whole']) await showing(page, `#${id} .status`, 'from the cache');
  }));

test('a cut ends the plain answer, and the resumable one continues to its last word', () =>
  withPage(url, async (page) => {
    await page.click('#start');
    await page.click('#ask');
    await showing(page, '#plain .text', 'finds the gap');
    await page.click('#cut');
    await showing(page, '#plain .status', 'TypeError');
    await showing(page, '#resumable .text', 'as often as');
    await page.click('#cut');
    await showing(page, '#resumable .text', 'whoever');
    await takePicture(page);
    await showing(page, '#resumable .status', 'done, after 2 reconnects');
    const [plain, resumable] = [await page.textContent('#plain .text'), await page.textContent('#resumable .text')];
    assert.ok(resumable.startsWith(plain) && plain.length < resumable.length);
    assert.deepEqual([resumable.split(' ').length, resumable.endsWith('to the last.')], [75, true]);
  }));

test('the upload bar fills, the badge follows the network, and a download is resumed, saved and deleted', () =>
  withPage(url, async (page) => {
    await page.evaluate(`const bar = document.querySelector('#upload progress');
      window.values = [];
      new MutationObserver(() => values.push(bar.value)).observe(bar, { attributes: true });`);
    await page.click('#upload button');
    await showing(page, '#upload .status', 'received: 24.0 MB');
    assert.ok((await page.evaluate('values')).some((value) => value > 0 && value < 1));

    await page.click('#download .start');
    await showing(page, '#download .status', /running: [1-9]/);
    await page.context().setOffline(true);
    await showing(page, '#badge', 'Offline');
    await showing(page, '#download .status', 'waiting');
    await page.context().setOffline(false);
    await showing(page, '#download .status', 'running');

    await page.reload();
    await showing(page, '#download .status', /paused: (0\.[5-9]|[1-9])/);
    await page.click('#download .start');
    await showing(page, '#download .status', 'done: 16.0 MB of 16.0 MB');
    assert.equal(await page.textContent('#badge'), 'Online');

    await page.reload();
    await showing(page, '#download .status', 'done: 16.0 MB');
    const [saved] = await Promise.all([page.waitForEvent('download'), page.click('#download .save')]);
    assert.deepEqual([saved.suggestedFilename(), statSync(await saved.path()).size], ['demo.bin', 16_000_000]);
    await page.click('#download .delete');
    await showing(page, '#download .status', 'Deleted');
    assert.deepEqual([await barOf(page), await storedFiles(page)], [0, []]);
  }));

test('a double click on Pause only pauses, no button moves, and Cancel empties the bar', () =>
  withPage(url, async (page) => {
    const layout = () =>
      page
        .locator('#download button')
        .evaluateAll((buttons) => buttons.map((each) => [each.offsetLeft, each.offsetTop]));
    const before = await layout();
    // Requests past the first 2 MB are never answered, so the download cannot finish before the click.
    await page.route('**/api/file', (route) => {
      const start = Number(/\d+/.exec(route.request().headers().range));
      return start < 2_000_000 ? route.continue() : undefined;
    });
    await page.click('#download .start');
    await showing(page, '#download .status', /running: [1-9]/);
    await page.dblclick('#download .pause', { delay: 50 });
    await showing(page, '#download .status', /paused: [1-9]/);
    assert.deepEqual(await layout(), before);
    assert.ok((await barOf(page)) > 0);

    await page.click('#download .cancel');
    await showing(page, '#download .status', 'Cancelled');
    assert.equal(await barOf(page), 0);
  }));

test('a button keeps the focus while it is disabled, and ignores presses', () =>
  withPage(url, async (page) => {
    const requests = [];
    // The requests are never answered, so every button stays disabled.
    await page.route('**/api/**', (route) => requests.push(new URL(route.request().url()).pathname));
    for (const selector of ['#start', '#ask', '#upload button', '#download .start']) {
      await page.locator(`${selector}:not([aria-disabled="true"])`).press('Enter');
      await page.waitForSelector(`${selector}[aria-disabled="true"]`);
      // Chromium takes the focus from a disabled button when it next renders.
      await page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');
      await page.keyboard.press('Enter');
      assert.equal(await page.locator(`${selector}:focus`).count(), 1, selector);
    }
    assert.ok(requests.filter((path) => path === '/api/answer').length <= 2, requests.join());
  }));

test('with the server stopped, Cut says so, and failed retries draw no more cuts', async (t) => {
  const { server, url } = await startDemo();
  t.after(() => server.kill());
  await withPage(url, async (page) => {
    await page.click('#ask');
    for (const id of ['plain', 'resumable']) await showing(page, `#${id} .text`, 'A stream');
    let failures = 0;
    const retried = page.waitForEvent('requestfailed', () => ++failures === 5);
    server.kill();
    await retried;
    await page.click('#cut');
    await showing(page, '#hint', 'The demo server does not answer');
    assert.equal(await page.locator('#resumable .cut').count(), 1);
  });
});
