// Real Chromium, found on PATH. Tests skip without it, unless ARCSWEEP_REQUIRE_BROWSER=1.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const BROWSER = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find(existsSync);

if (!BROWSER) {
  if (process.env.ARCSWEEP_REQUIRE_BROWSER === '1') throw new Error('Chromium is required, and is not on PATH.');
  console.warn('\nSKIPPING THE TESTS OF THE PAGE: Chromium is not on PATH.\n');
}

export const launch = () => chromium.launch({ executablePath: BROWSER, args: ['--disable-gpu'] });

/** `complaints` collects console messages, errors, and requests for anything but the file. */
export async function open(browser, file, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
  const address = pathToFileURL(file).href;
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.stack));
  page.on('request', (request) => request.url() !== address && complaints.push(`requested ${request.url()}`));
  await page.goto(address);
  return { page, complaints };
}
