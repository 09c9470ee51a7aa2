// Needs: chromium
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { root } from '../../scripts/system.mjs';
import { withPage } from '../support/driver.mjs';

const demo = spawn(process.execPath, ['scripts/start.mjs', '--no-build'], {
  cwd: root,
  env: { ...process.env, PORT: '0' },
});
after(() => demo.kill());
const [url] = /http\S+/.exec(await once(demo.stdout, 'data'));

const showing = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();

/** docs/demo.png is a copy of it, with fewer colours. */
async function takePicture(page) {
  const { x, width } = await page.locator('body').boundingBox();
  const height = await page.evaluate("document.getElementById('upload').offsetTop");
  await page.screenshot({ path: join(root, 'build/demo.png'), fullPage: true, clip: { x, y: 0, width, height } });
}

test('the streamed panel fills before the whole one, with or without cache-busting, and aborts', () =>
  withPage(url, async (page) => {
    await page.click('#start');
    await showing(page, '#streamed .text', 'A rill');
    assert.equal(await page.textContent('#whole .text'), '');
    await showing(page, '#whole .status', 'done, 1 chunk');
    await showing(page, '#streamed .status', 'done');
    assert.equal(await page.textContent('#streamed .text'), await page.textContent('#whole .text'));
    assert.match(await page.textContent('#seen'), /&_=\d{13}$/);
    assert.ok((await page.locator('#streamed .arrivals line').count()) > 3);

    await page.uncheck('#bust');
    await page.click('#start');
    await showing(page, '#seen', /streamed$/);
    await page.click('#abort');
    for (const id of ['streamed', 'whole']) await showing(page, `#${id} .status`, 'aborted');
  }));

test('a cut ends the plain answer, and the resumable one goes on to its last word', () =>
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

test('the upload bar fills, the badge follows the network, and the download survives a reload', () =>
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
  }));
