// How far a desk that watches live is behind the customer's page, and how long it takes to join late.
import { expect } from '@playwright/test';
import { allowBroker, expectText } from '../tests/browser/actions.mjs';
import { startBroker } from '../tests/browser/rig/broker.mjs';
import { adapterOf } from '../tests/browser/rig/line.mjs';
import { spread, withPage } from './lib/page.mjs';
import { printMachine, printRow, startTable } from './lib/report.mjs';
import { onFreshLine } from './lib/workload.mjs';

const [UNIT, VOLTAGE] = [31, 0x1002];
const SHARED_FOR_MS = 130_000;

/** @type {(page: import('@playwright/test').Page, volts: number) => Promise<number>} When the page has them. */
async function shown(page, volts) {
  const selector = `[data-meter="${UNIT}"] [data-register="${VOLTAGE}"][data-quality="good"][value="${volts}"]`;
  await page.waitForFunction((selector) => document.querySelector(selector), selector, { polling: 10 });
  return performance.now();
}

/** @type {(count: number) => Promise<void>} That many meters. */
async function watch(count) {
  const broker = await startBroker();
  const invitation = `${broker.url}&id=${'01'.repeat(16)}&key=${'02'.repeat(32)}`;
  const units = Array.from({ length: count }, (_, index) => UNIT + index);
  const view = `view=overview&meter=${UNIT}`;
  await onFreshLine((line) =>
    withPage(`meters=${units}&baud=115200&${view}#share=${invitation}`, async (customer, browser) => {
      for (const unit of units) await line.add(unit, 'm2m-io');
      await line.set(UNIT, { [VOLTAGE]: 230 });
      await adapterOf(line, browser).plug();
      await allowBroker(customer, 'customer');
      await expectText(customer, 'This line is being shared live');
      await customer.waitForTimeout(SHARED_FOR_MS);
      await withPage(`${view}#watch=${invitation}`, async (desk) => {
        await allowBroker(desk, 'desk');
        const allowed = performance.now();
        const joining = (await shown(desk, 230)) - allowed;
        const lags = [];
        for (let volts = 211; volts < 230; volts++) {
          await line.set(UNIT, { [VOLTAGE]: volts });
          const [there, here] = await Promise.all([shown(customer, volts), shown(desk, volts)]);
          lags.push(here - there);
        }
        await expect(desk.getByText('Gaps in the traffic')).toHaveCount(0);
        printRow([count, `${joining.toFixed()} ms`, spread(lags)]);
      });
    }),
  );
  await broker.close();
}

printMachine();
startTable('Watching M2M I/O meters live', ['Meters', 'Joining late', "Behind the customer's page"]);
for (const count of [1, 32]) await watch(count);
