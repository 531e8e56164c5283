import { addReversedCt, expectGood, expectText, field, press, writesOn } from './actions.mjs';
import { expect, test } from './fixtures.mjs';

const today = (page) => page.locator('[data-derived="energy-today"]').first();

test('kiosk: from set-up to a running display, which keeps its day past a reload', async ({
  page,
  line,
  open,
  meter,
  reading,
}) => {
  await addReversedCt(line, 31);
  await line.set(31, { 0x102e: 412_300, 0x103e: 5000 });
  await open('meters=31&baud=115200&view=kiosk&limits=31:4142:above:400000');
  await field(page, 'Title').fill('Hall 2 & yard');
  await field(page, 'Name of unit 31').fill('Presses');
  await field(page, "The kiosk's theme").selectOption('Dark');
  await field(page, 'Frequency').check();
  await press(page, 'Start the kiosk');

  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Hall 2 & yard');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(meter(31)).toContainText(/Presses.*412\.3 kW.*L1\s*230 V\s*20\.00 A.*50\.00 Hz/);
  await expect(page.getByRole('alert')).toContainText('Active power, three-phase above');
  await expectGood(today(page), '0.0');
  await line.set(31, { 0x103e: 5007 });
  await expectGood(today(page), '0.7');
  await page.reload();
  await line.set(31, { 0x103e: 5010 });
  await expectGood(today(page), '1.0');
  await expectGood(reading(31, 0x102e), '412300');
  await expect(page.getByRole('button')).toHaveCount(0);
});

test("no message makes a kiosk's bus write or read the status", async ({ page, line, open, reading }) => {
  await page.addInitScript(() => {
    globalThis.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        globalThis.bus = this;
        this.addEventListener('message', ({ data }) =>
          (globalThis.done ??= []).push(...data.events.filter(({ Done }) => Done)),
        );
      }
    };
  });
  await line.add(3, 'duca-lcd');
  await open('kiosk&meters=3');
  await expectGood(reading(3, 33));
  await page.evaluate(() => {
    globalThis.bus.postMessage({ Bus: 'Unlock' });
    for (const request of [{ WriteRegister: [3, 9] }, 'ReadStatus']) {
      globalThis.bus.postMessage({
        Bus: { Run: { id: 1, steps: [{ query: { unit: 3, request }, role: 'Write' }] } },
      });
    }
  });
  await expect
    .poll(() => page.evaluate(() => globalThis.done.map(({ Done }) => Done.halt)))
    .toEqual([{ Blocked: 'Kiosk' }, { Blocked: 'Kiosk' }]);
  expect(writesOn(line)).toEqual([]);
});

test.describe('with nobody there', () => {
  test.use({ plugged: false });

  test('it waits for the adapter, shows the age of stale values, and outlives a power cut and a dead worker', async ({
    page,
    line,
    open,
    adapter,
    meter,
    reading,
  }) => {
    await page.addInitScript(
      () => (navigator.wakeLock.request = async (kind) => ({ released: !(globalThis.awake = kind) })),
    );
    await line.add(12, 'conto-d2');
    await open('kiosk&meters=12');
    await expectText(page, 'Waiting for the adapter');
    await adapter.plug();
    const power = reading(12, 0x2004);
    await expectGood(power);
    expect(await page.evaluate(() => globalThis.awake)).toBe('screen');

    await line.configure(12, { dead: true });
    await expect(power).toHaveAttribute('data-quality', 'stale');
    await expectText(meter(12), /Last read \d+ s ago/);
    await line.configure(12, { dead: false });
    await expectGood(power);

    const mishaps = [
      () => globalThis.close(),
      () =>
        setTimeout(() => {
          for (;;);
        }),
    ];
    for (const [index, mishap] of mishaps.entries()) {
      const started = page.waitForEvent('worker', { timeout: 20_000 });
      await page
        .workers()
        .at(-1)
        .evaluate(mishap)
        .catch(() => {});
      await started;
      await line.set(12, { 0x2000: 231_000 + index });
      await expectGood(reading(12, 0x2000), `231.00${index}`, 15_000);
    }
  });
});

test('1 to 32 meters fit the screen in landscape and portrait, and pages turn', async ({
  page,
  line,
  open,
  meter,
}) => {
  const units = Array.from({ length: 32 }, (_, index) => index + 1);
  for (const unit of units) await line.add(unit, 'm2m-io');
  for (const count of [1, 2, 5, 32]) {
    await open(`kiosk&baud=115200&meters=${units.slice(0, count)}`);
    await expectGood(today(page));
    for (const [width, height] of [
      [1920, 1080],
      [1080, 1920],
      [1366, 768],
      [360, 640],
    ]) {
      await page.setViewportSize({ width, height });
      const clipped = () =>
        page.locator('[data-meter]:visible').evaluateAll(
          (tiles) =>
            tiles.filter((tile) => {
              const frame = tile.getBoundingClientRect();
              const spills = (part) =>
                part.getBoundingClientRect().right > frame.right ||
                part.getBoundingClientRect().bottom > frame.bottom;
              return (
                frame.bottom > innerHeight ||
                frame.width < 330 ||
                [...tile.querySelectorAll('data, svg')].some(spills)
              );
            }).length,
        );
      await expect.poll(clipped, { message: `${count} meters at ${width} px` }).toBe(0);
    }
  }
  await expect(meter(2)).toBeVisible({ timeout: 15_000 });
  await expect(meter(1)).toBeHidden();
});

test('a kiosk is set up with no line, and tells an unknown device and a limit on nothing from silence', async ({
  page,
  line,
  open,
  meter,
}) => {
  await line.add(3, 'conto-d2');
  await line.add(4, 'foreign');
  await open('limits=3:9999:above:1');
  await page.getByRole('link', { name: 'Set up a kiosk' }).click();
  await field(page, 'Unit address').fill('3-5');
  await field(page, 'Baud rate').selectOption('115200');
  await field(page, 'Name of unit 3').fill('Pumps');
  await press(page, 'Start the kiosk');
  await expectGood(meter(3).locator('data').first());
  await expect(page.locator('.tile header')).toHaveText(['Pumps', /Unknown device/, /No answer/]);
  await expectText(page, 'This limit is not watched');
});

test('long figures do not cover each other, long names are whole, and many alerts take turns', async ({
  page,
  line,
  open,
  meter,
}) => {
  await page.setViewportSize({ width: 1920, height: 880 });
  for (const unit of [1, 2, 3]) await addReversedCt(line, unit);
  await line.set(1, { 0x102e: -1_234_500 });
  const limits = [1, 2, 3].flatMap((unit) => [4098, 4100].map((address) => `${unit}:${address}:above:0:0:0`));
  const name = 'Niederspannungshauptverteilung Halle 2 Kompressor A';
  await open(`kiosk&meters=1-3&baud=115200&limits=${limits}&name1=${name}`);
  await expect(page.getByRole('alert')).toContainText(['1 / 6', '2 / 6', '3 / 6', '4 / 6']);
  await expect(meter(1)).toContainText('−1234.5 kW');
  const [power, energy] = await meter(1)
    .locator('.headline data')
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
  expect(power.right <= energy.left || power.bottom <= energy.top).toBe(true);
  await expect(meter(1).getByRole('heading')).toHaveText(name);
  expect(
    await meter(1)
      .getByRole('heading')
      .evaluate((it) => it.scrollWidth - it.clientWidth + it.scrollHeight - it.clientHeight),
  ).toBeLessThan(5);
  await expect(page.getByRole('alert')).toContainText(['5 / 6', '6 / 6', '1 / 6', '2 / 6'], {
    timeout: 15_000,
  });
  await expect(page.getByRole('alert').last()).toBeInViewport({ ratio: 1 });
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/kiosk-crowded.png` });
});
