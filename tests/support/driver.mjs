// Chromium under a driver, for the tests that click.
import assert from 'node:assert/strict';
import { chromium } from 'playwright-core';
import { chromiumFlags, findBrowser } from '../../scripts/test/browsers.mjs';

export async function withPage(url, use) {
  const browser = await chromium.launch({ executablePath: findBrowser('chromium'), args: chromiumFlags });
  try {
    const page = await browser.newPage({ viewport: { width: 1100, height: 1000 } });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(url);
    await use(page);
    assert.deepEqual(errors, []);
  } finally {
    await browser.close();
  }
}
