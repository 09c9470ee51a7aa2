// Tests that drive the example app's web build in Chromium, at the size of a phone.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { after, before, test } from 'node:test';
import { chromium } from 'playwright-core';
import { root } from '../../../scripts/system.mjs';
import { chromiumFlags, findBrowser } from '../../../scripts/test/browsers.mjs';
import { scriptedAnswer } from './server.mjs';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };
const PHONE = { viewport: { width: 375, height: 740 }, deviceScaleFactor: 2 };

/** On a port of its own, as Expo's is, so that the app calls its server across origins. */
async function serveFolder(folder) {
  const files = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const path = join(folder, pathname === '/' ? 'index.html' : pathname);
    const bytes = await readFile(path).catch(() => undefined);
    response.writeHead(bytes ? 200 : 404, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' });
    response.end(bytes);
  });
  await once(files.listen(0, '127.0.0.1'), 'listening');
  return files;
}

const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const shows = (scope, text) => scope.getByText(text).waitFor();
const openTab = (page, name) => page.getByRole('tab', { name }).click();

/** Returns the turn, once the first words of its answer have come. */
async function ask(page, question) {
  await page.getByRole('textbox', { name: 'Message' }).fill(question);
  await press(page, 'Send');
  const turn = page.getByTestId('turn').filter({ hasText: question });
  if (!question.startsWith('Fail once')) await shows(turn, 'You said');
  return turn;
}

async function expectWholeAnswer(turn, question) {
  await shows(turn, /^Complete/);
  await shows(turn, /30\.$/);
  assert.equal(await turn.getByTestId('answer').textContent(), scriptedAnswer(question));
}

function setVisibility(state) {
  const { document } = globalThis;
  Object.defineProperty(document, 'visibilityState', { value: state, configurable: true });
  document.dispatchEvent(new Event('visibilitychange'));
}

/** docs/expo-chat.png is a copy of this picture, with fewer colours. */
async function savePicture(browser, screens) {
  const page = await browser.newPage({ deviceScaleFactor: 1.5 });
  const images = screens.map((png) => `<img src="data:image/png;base64,${png.toString('base64')}">`);
  await page.setContent(`<style>
    div { display: inline-flex; gap: 24px; padding: 4px }
    img { width: 290px; border: 1px solid #c3ccd5; border-radius: 18px }
  </style><div>${images.join('')}</div>`);
  await page.locator('div').screenshot({ path: join(root, 'build/expo-chat.png'), omitBackground: true });
}

export function testScreens(folder, server) {
  const pictures = [];
  let browser;
  let files;

  before(async () => {
    browser = await chromium.launch({ executablePath: findBrowser('chromium'), args: chromiumFlags });
    files = await serveFolder(folder);
  });
  after(async () => {
    files.close();
    await savePicture(browser, pictures).finally(() => browser.close());
  });

  /** Each test has a new profile, and fails on an uncaught error. */
  function screenTest(name, use) {
    test(name, async (t) => {
      const context = await browser.newContext({ ...PHONE, permissions: ['clipboard-read', 'clipboard-write'] });
      t.after(() => context.close());
      context.setDefaultTimeout(300_000);
      const page = await context.newPage();
      const crashed = new Promise((_, reject) => page.on('pageerror', reject));
      const using = page.goto(`http://127.0.0.1:${files.address().port}/`).then(() => use(page));
      await Promise.race([using, crashed]).catch(async (cause) => {
        throw new Error(`${cause.message}\nThe page shows:\n${await page.innerText('body')}`, { cause });
      });
    });
  }

  screenTest('an answer survives Cut, Stall and going offline, and the model runs once', async (page) => {
    const question = 'What if my train enters a tunnel?';
    const answer = server.answerTo(question);
    const turn = await ask(page, question);
    await press(page, 'Cut');
    await shows(turn, /^Streaming · resumed/);
    answer.allow(59);
    await shows(turn, 'has already shown');
    pictures.push(await page.screenshot());

    await press(page, 'Stall');
    await shows(turn, /^Streaming · resumed \d+ times/);

    await page.route('**/api/chat', (route) => route.abort());
    await press(page, 'Cut');
    await shows(turn, /^(Connection lost|Reconnecting)/);
    await page.context().setOffline(true);
    await shows(turn, /^Connection lost/);
    answer.allow();
    await page.unrouteAll();
    await page.context().setOffline(false);
    await expectWholeAnswer(turn, question);
    assert.equal(answer.runs, 1);
  });

  screenTest('Stop aborts the model, and each message keeps its own state across a reload', async (page) => {
    const stopped = await ask(page, 'Stop this one');
    await press(page, 'Stop');
    await server.answerTo('Stop this one').aborted;
    await shows(stopped, 'Stopped');

    const resumed = await ask(page, 'Reload this one');
    await page.reload();
    await shows(resumed, /^Streaming/);
    server.answerTo('Reload this one').allow();
    await expectWholeAnswer(resumed, 'Reload this one');
    await shows(stopped, 'Stopped');
    assert.equal(await page.getByTestId('answer').count(), 2);
    assert.equal(server.answerTo('Reload this one').runs, 1);

    await ask(page, 'Abandon this one');
    await press(page, 'New chat');
    await server.answerTo('Abandon this one').aborted;
    await page.reload();
    await shows(page, 'Try to lose an answer');
  });

  screenTest("a model's failure shows on its message, and Retry asks again", async (page) => {
    server.answerTo('Fail once').allow();
    const turn = await ask(page, 'Fail once');
    await shows(turn, /^Failed: An error occurred/);
    await press(turn, 'Retry');
    await expectWholeAnswer(turn, 'Fail once');
  });

  screenTest('a download pauses, survives a reload and is verified, and an upload shows progress', async (page) => {
    const [download, upload] = [page.getByTestId('download'), page.getByTestId('upload')];
    await openTab(page, 'Transfers');
    server.transfers.allow(13_500_000);
    await press(download, 'Download');
    await shows(download, /^13\.\d MB of 32\.0 MB/);
    await press(download, 'Pause');
    await shows(download, 'Paused');

    await page.reload();
    await openTab(page, 'Transfers');
    await shows(download, 'Paused');
    await shows(download, /^1[0-3]\.\d MB of 32\.0 MB/);

    server.transfers.allow(1_000_000);
    await press(upload, 'Upload');
    await shows(upload, /^([1-9]|1[0-5])\.\d MB of 16\.0 MB/);
    pictures.push(await page.screenshot());
    await press(upload, 'Cancel');
    await shows(upload, 'Not started');
    server.transfers.allow();
    await press(upload, 'Upload');
    await shows(upload, 'Received by the server');
    await shows(upload, '16.0 MB of 16.0 MB');

    server.ranges.length = 0;
    await press(download, 'Resume');
    await shows(download, 'Saved and verified');
    assert.match(server.ranges[0], /^bytes=1\d{7}-/);
    await page.reload();
    await openTab(page, 'Transfers');
    await shows(download, 'Saved and verified');
    await press(download, 'Delete');
    await shows(download, 'Not started');
  });

  screenTest('every check passes, the guided ones too, and the report is copied', async (page) => {
    await openTab(page, 'Check this device');
    await press(page, 'Run checks');
    await page
      .getByTestId('check-upload-progress')
      .getByRole('img', { name: /^XHR: (passed|failed)/ })
      .waitFor();
    await page.getByRole('button', { name: 'Run checks' }).waitFor();
    pictures.push(await page.screenshot());

    const user = {
      'leave-app': (isAway) => page.evaluate(setVisibility, isAway ? 'hidden' : 'visible'),
      'switch-network': (isAway) => page.context().setOffline(isAway),
    };
    for (const [id, setAway] of Object.entries(user)) {
      const row = page.getByTestId(`guided-${id}`);
      await press(row, 'Start');
      await shows(row, /Wait for/);
      server.silence();
      await setAway(true);
      await setAway(false);
      await row.getByRole('button', { name: 'Start' }).waitFor();
    }

    await press(page, 'Copy report');
    await shows(page, 'on the clipboard');
    const report = await page.evaluate('navigator.clipboard.readText()');
    assert.doesNotMatch(report, /\[(FAIL|not run)\]/);
    assert.match(report, /^System: .*Chrome.*\nReact Native: .+\nExpo: 59\.\d+\.\d+\nResult: 58 passed, 0 failed$/m);
    assert.match(report, /leaving the app: away .* [1-9]\d* reconnect/);
  });

  screenTest('with the server away, the checks and the transfers say so', async (page) => {
    await page.route('**/api/**', (route) => route.abort());
    await openTab(page, 'Check this device');
    await press(page, 'Run checks');
    await shows(page, `Cannot use the server at ${server.url}`);
    await openTab(page, 'Transfers');
    for (const name of ['Download', 'Upload']) {
      const card = page.getByTestId(name.toLowerCase());
      await press(card, name);
      await shows(card, /^Failed: /);
    }
  });
}
