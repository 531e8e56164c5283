import {
  button,
  chooseFile,
  download,
  expectGood,
  expectText,
  field,
  goTo,
  press,
  writesOn,
} from './actions.mjs';
import { expect, test } from './fixtures.mjs';

async function unlocked({ page, open, meter }, units, view = 'setup') {
  await open(`meters=${units}&baud=115200&view=setup`);
  await expect(meter(units[0])).toHaveAttribute('data-state', 'online');
  await press(page, 'Unlock writing');
  await expectText(page, 'Writing is unlocked');
  if (view !== 'setup') await goTo(page, view);
}

async function change(scope, name, value) {
  await field(scope, name).fill(value);
  await field(scope, name).press('Enter');
}

async function write(page, result) {
  await press(page.getByRole('dialog'), 'Write');
  await expectText(page.getByRole('dialog'), result, 20_000);
  await press(page, 'Close');
}

test('a ratio is checked, reviewed, written once, read back, and logged past a reload', async ({
  page,
  line,
  open,
  meter,
  reading,
}) => {
  await line.add(31, 'm2m-io');
  await line.set(31, { 0x11a0: 20 });
  await unlocked({ page, open, meter }, [31]);
  await change(page, 'CT ratio', '2001');
  await expectText(page, 'from 1 to 2000');
  await change(page, 'CT ratio', '100');
  await expect(page.getByRole('dialog')).toContainText(
    /M2M I\/O at unit 31.*CT ratio\s*20\s*100.*secondary becomes 5 A.*1F 10 11 A0 00 02 04 00 00 00 64 58 44/,
  );
  expect(writesOn(line)).toEqual([]);
  await write(page, 'CT ratio: Confirmed');
  expect(await line.words(31, 0x11a0, 2)).toEqual([0, 100]);
  await expectGood(reading(31, 0x11a0), '100');

  await page.reload();
  await expect(page.getByRole('row', { name: /CT ratio: 20 → 100.*Confirmed/ })).toBeVisible();
  await change(page, 'CT ratio', '5');
  await expectText(page, 'Writing is locked');
  expect(writesOn(line)).toHaveLength(1);
});

test('erasing energy needs the typed word, and logs the counters', async ({ page, line, open, meter }) => {
  await line.add(12, 'conto-d2');
  await line.set(12, { 0x200c: 1002 });
  await unlocked({ page, open, meter }, [12]);
  await press(page, 'Reset partial energy');
  await expect(button(page, 'Write')).toBeDisabled();
  await field(page, 'Type ERASE to confirm').fill('ERASE');
  await write(page, 'Confirmed');
  expect(await line.words(12, 0x200c, 2)).toEqual([0, 0]);
  await page.getByText('Values before the reset').click();
  await expectText(page, '100.2 kWh');
});

test('an MF9 change is marked as unsaved until it is saved', async ({ page, line, open, meter, reading }) => {
  await line.add(255, 'mf9');
  await unlocked({ page, open, meter }, [255]);
  const before = await line.words(255, 0x2000, 16);
  await field(page, 'Averaging period').selectOption('60 min');
  await press(page.locator('form', { has: page.getByLabel('Averaging period') }), 'Change');
  await write(page, 'Confirmed');
  expect(await line.words(255, 0x2000, 16)).toEqual(before.with(10, 6));
  await expect(reading(255, 0x200a)).toHaveText('60 min');
  await expectText(page, 'Changed in RAM, and not saved');
  await press(page, 'Save settings to EEPROM');
  await write(page, 'acknowledged');
  await expect(page.getByText('Changed in RAM, and not saved')).toHaveCount(0);
  expect(writesOn(line).map(({ address }) => address)).toEqual([0x2700, 0x2000, 0x2700, 0x2600]);
});

test('an address change refuses a taken address, and follows the meter to a free one', async ({
  page,
  line,
  open,
  meter,
}) => {
  await line.add(3, 'duca-lcd');
  await line.add(8, 'conto-d2');
  await unlocked({ page, open, meter }, [3]);
  await change(page, 'Unit address', '8');
  await write(page, 'Another device answers');
  expect(writesOn(line)).toEqual([]);
  await change(page, 'Unit address', '9');
  await write(page, 'now answers at unit 9');
  await expect(meter(9)).toHaveAttribute('data-model', 'DUCA-LCD 485');
  await expect(page).toHaveURL(/meters=9&/);
});

test('an output held by an alarm is not taken, through an adapter that echoes', async ({
  page,
  line,
  open,
  meter,
}) => {
  await line.add(3, 'duca-lcd', { alarms: [0] });
  await line.fault('echo');
  await unlocked({ page, open, meter }, [3]);
  await field(page, 'Output 1').selectOption('Off');
  await press(page.locator('form', { has: page.getByLabel('Output 1') }), 'Change');
  await write(page, 'Output 1: Not taken');
  await press(page, 'Read status');
  await expectText(page, /\d\d: (Restarted|No flag)/);
  expect(writesOn(line).map((request) => request.function)).toEqual([5, 7]);
});

test('the console writes through the same guard, and never sends reset 15', async ({
  page,
  line,
  open,
  meter,
}) => {
  await line.add(3, 'duca-lcd');
  await unlocked({ page, open, meter }, [3], 'Console');
  await field(page, 'Function').selectOption('Raw frame');
  await change(page, 'Unit, function and data, in hex', '03 06 00 07 00 0F');
  await expectText(page, 'takes only these values: 5, 10');
  await field(page, 'Function').selectOption('06 write one register');
  await field(page, 'Wire address').fill('5');
  await change(page, 'Value', '30');
  await write(page, 'Averaging period: Confirmed');
  expect(writesOn(line).map(({ address, values }) => [address, values])).toEqual([[5, [30]]]);
});

test('an unplug in mid-procedure is not verified, not repeated, and locks writing', async ({
  page,
  line,
  open,
  meter,
  adapter,
}) => {
  await line.add(255, 'mf9', { delayMs: 300 });
  await unlocked({ page, open, meter }, [255]);
  await change(page, 'CT ratio', '77');
  await press(page.getByRole('dialog'), 'Write');
  await expect.poll(() => writesOn(line).length, { intervals: [10], timeout: 20_000 }).toBe(2);
  await adapter.unplug();
  await expectText(page.getByRole('dialog'), 'Could not be verified');
  await press(page, 'Close');
  await adapter.plug();
  await expect(meter(255)).toHaveAttribute('data-state', 'online');
  await expect(button(page, 'Unlock writing')).toBeEnabled();
  expect(writesOn(line)).toHaveLength(2);
});

test("one meter's settings go through a file to another", async ({ page, line, open, meter, reading }) => {
  await line.add(1, 'm2m-io');
  await line.add(2, 'm2m-modbus');
  await line.set(1, { 0x11a0: 120, 0x11a2: 1, 0x11a4: 3 });
  await line.set(2, { 0x11a0: 5, 0x11a2: 1, 0x11a4: 1 });
  await unlocked({ page, open, meter }, [1, 2]);
  await expectGood(reading(1, 0x11a4));
  await chooseFile(meter(2), 'Compare with a file', 'settings.json', await download(page, 'Save to a file'));
  await expect(meter(2).locator('tbody tr')).toHaveText([
    /CT ratio\s*5\s*120/,
    /Pulse weight\s*10 Wh\s*1 kWh/,
  ]);
  await press(page, 'Apply the differences');
  await write(page, 'Pulse weight: Confirmed');
  expect(await line.words(2, 0x11a0, 6)).toEqual([0, 120, 0, 1, 0, 3]);
  await expectText(meter(2), 'The settings are the same');
});
