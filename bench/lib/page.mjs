// The built app in a browser with no adapter, and what its memory is.
import { launch } from '../../tests/browser/rig/browser.mjs';
import { builtApp, serve } from '../../tests/browser/rig/server.mjs';

/** @import { Page, Worker } from '@playwright/test' */

/**
 * @template T
 * @param {string} query
 * @param {(page: Page, browser: Awaited<ReturnType<typeof launch>>) => Promise<T>} job
 */
export async function withPage(query, job) {
  const site = await serve(builtApp());
  const browser = await launch(site.origin);
  try {
    const [page] = browser.context.pages();
    await page.setViewportSize({ width: 1366, height: 768 });
    await page.goto(`${site.url}?${query}`);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
    return await job(page, browser);
  } finally {
    await browser.close();
    site.close();
  }
}

/** @type {(page: Page, file: string) => Promise<number>} Milliseconds until the first good reading. */
export async function openSupportFile(page, file) {
  const began = performance.now();
  await page.getByLabel('Choose a file').setInputFiles(file);
  await page.waitForFunction(() => document.querySelector('[data-quality="good"]'), null, {
    polling: 20,
    timeout: 120_000,
  });
  return performance.now() - began;
}

/** @type {(page: Page, scope?: Page | Worker) => Promise<number>} */
export async function wasmBytes(page, scope = page) {
  const glue = new URL(
    'meterscope.js',
    await page.locator('script[type=module]').evaluate((script) => Reflect.get(script, 'src')),
  );
  // A module that is imported again is the running one.
  return /** @type {Page} */ (scope).evaluate(
    async (url) => (await (await import(url)).default()).memory.buffer.byteLength,
    glue.href,
  );
}

export const megabytes = (/** @type {number} */ bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

/** @type {(values: number[], decimals?: number) => string} */
export function spread(values, decimals = 0) {
  const sorted = values.toSorted((a, b) => a - b);
  return `${sorted[sorted.length >> 1].toFixed(decimals)} ms median, ${sorted.at(-1)?.toFixed(decimals)} ms at worst`;
}
