// What a first visit downloads, and how soon the start screen shows, then and on a later visit.
import { launch } from '../tests/browser/rig/browser.mjs';
import { builtApp, serve } from '../tests/browser/rig/server.mjs';
import { spread } from './lib/page.mjs';
import { printMachine, printRow, startTable } from './lib/report.mjs';

/** @import { Page } from '@playwright/test' */

const RUNS = 5;
const NETWORK = { offline: false, latency: 40, downloadThroughput: 10e6 / 8, uploadThroughput: 10e6 / 8 };

/** @type {(page: Page, url: string) => Promise<{ ms: number, bytes: number }>} */
async function visit(page, url) {
  await page.goto(url, { waitUntil: 'commit' });
  const isDrawn = () => document.querySelector('.start button') && performance.now();
  const ms = Number(await (await page.waitForFunction(isDrawn)).jsonValue());
  const bytes = await page.evaluate(() =>
    performance.getEntries().reduce((sum, entry) => sum + (Reflect.get(entry, 'encodedBodySize') ?? 0), 0),
  );
  return { ms, bytes };
}

/** @param {Awaited<ReturnType<typeof serve>>} site */
async function visitTwice(site) {
  const browser = await launch(site.origin);
  try {
    const [page] = browser.context.pages();
    const session = await browser.context.newCDPSession(page);
    await session.send('Network.enable');
    await session.send('Network.emulateNetworkConditions', NETWORK);
    const first = await visit(page, site.url);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
    await page.goto('about:blank');
    return { first, later: await visit(page, site.url) };
  } finally {
    await browser.close();
  }
}

startTable('The start at 10 Mbit/s', ['Host', 'First load', 'First visit', 'Later visit']);
for (const compresses of [true, false]) {
  const site = await serve(builtApp(), '/', { compresses });
  // A host has its files packed already.
  await visitTwice(site);
  const runs = [];
  while (runs.length < RUNS) runs.push(await visitTwice(site));
  site.close();
  printRow([
    compresses ? 'With gzip' : 'With no compression',
    `${(runs[0].first.bytes / 1e6).toFixed(2)} MB`,
    spread(runs.map(({ first }) => first.ms)),
    spread(runs.map(({ later }) => later.ms)),
  ]);
}
printMachine();
