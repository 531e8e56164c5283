// How soon a scan finds a meter. Each run has a fresh browser, so no last-used setting helps it.
import { now } from '../tests/browser/rig/line.mjs';
import { openInChromium } from './lib/masters.mjs';
import { printMachine, printRow, startTable, until } from './lib/report.mjs';
import { LATENCY_MS, onFreshLine } from './lib/workload.mjs';

/** @import { Page } from '@playwright/test' */

// The last of the usual units to be asked.
const USUAL_UNIT = 255;
const UNUSUAL_UNIT = 77;
const LOW_UNIT = 16;
const DELAY_MS = 60;
const SWEEP_IS_OVER_AFTER_MS = 3000;

/** @param {number} ms */
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

/**
 * Presses Connect, and gives the time until the meter is on the page.
 * @type {(page: Page, unit: number, timeout: number) => Promise<string>}
 */
async function timeToAppear(page, unit, timeout) {
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  const connect = page.getByRole('button', { name: 'Connect' });
  const pressed = await connect.evaluate(
    (/** @type {HTMLElement} */ button) => (button.click(), performance.now()),
  );
  return page
    .waitForFunction(
      (meter) => document.querySelector(meter) && performance.now(),
      `[data-meter="${unit}"]`,
      { timeout },
    )
    .then(
      async (time) => seconds(Number(await time.jsonValue()) - pressed),
      () => `not in ${seconds(timeout)}`,
    );
}

/** @type {(unit: number, baud: number, parity: string) => Promise<string>} */
const find = (unit, baud, parity) =>
  onFreshLine(async (line) => {
    await line.add(unit, 'm2m-io', { delayMs: DELAY_MS, baud, parity });
    const { page, stop } = await openInChromium(line, '');
    return timeToAppear(page, unit, 40_000).finally(stop);
  });

/** @param {number} baud */
const sweep = (baud) =>
  onFreshLine(async (line) => {
    await line.add(UNUSUAL_UNIT, 'm2m-io', { delayMs: 300, baud });
    const { page, stop } = await openInChromium(line, `?baud=${baud}`);
    // Requests to the meter go on after the sweep, as polling.
    const probes = () => line.requests.filter(({ unit }) => unit !== UNUSUAL_UNIT);
    const lastProbe = () => probes().at(-1)?.end ?? Infinity;
    const found = await timeToAppear(page, UNUSUAL_UNIT, 60_000);
    const ended = await until(() => now() - lastProbe() > SWEEP_IS_OVER_AFTER_MS, 60_000);
    await stop();
    const units = new Set(line.requests.map(({ unit }) => unit));
    return [units.size, ended ? seconds(lastProbe() - line.requests[0].start) : 'did not end', found];
  });

const PARITIES = ['none', 'even', 'odd'];
startTable(
  `From Connect until a meter at unit ${USUAL_UNIT} that answers in ${DELAY_MS} ms appears, with ${LATENCY_MS} ms of latency`,
  ['Baud', ...PARITIES],
);
for (const baud of [2400, 4800, 9600, 19200, 38400]) {
  const times = [];
  for (const parity of PARITIES) times.push(await find(USUAL_UNIT, baud, parity));
  printRow([baud, ...times]);
}

startTable('The same at the last of the low units, and the last setting', ['Unit', 'Line', 'Appears after']);
printRow([LOW_UNIT, '2400 8O1', await find(LOW_UNIT, 2400, 'odd')]);

startTable(`A whole sweep, with a meter that takes 300 ms at unit ${UNUSUAL_UNIT}`, [
  'Baud',
  'Units probed',
  'First to last probe',
  'Meter appears after',
]);
printRow([9600, ...(await sweep(9600))]);
printMachine();
