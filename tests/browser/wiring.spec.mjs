import fs from 'node:fs';
import { download, dropFile, expectText, field, goTo, press, writesOn } from './actions.mjs';
import { expect, test } from './fixtures.mjs';

const { sites } = JSON.parse(fs.readFileSync(new URL('../field/sites.json', import.meta.url), 'utf8'));
const siteCalled = (name) => sites.find(({ site }) => site.startsWith(name));

/** Puts a site's readings into an M2M, in the counts of ABB's manual. */
function measure(line, unit, site) {
  const phases = [site.L1, site.L2, site.L3];
  const rows = {
    0x1002: phases.map(({ V }) => V),
    0x1008: site.V12_V23_V31,
    0x1010: phases.map(({ I }) => I * 1000),
    0x1018: phases.map(({ PF, P, Q }) => (PF === null ? null : PF * (P * Q < 0 ? -1000 : 1000))),
    0x1028: phases.map(({ V, I }) => V * I),
    0x1030: phases.map(({ P }) => P),
    0x1038: phases.map(({ Q }) => Q),
    0x1046: [site.Hz * 1000],
    0x11a0: [site.ctRatio, site.vtRatio],
  };
  const counts = Object.entries(rows).flatMap(([start, values]) =>
    values.map((value, index) => [Number(start) + 2 * index, value === null ? null : Math.round(value)]),
  );
  return line.set(unit, Object.fromEntries(counts));
}

async function addSite(line, unit, site) {
  await line.add(unit, 'm2m-io');
  await measure(line, unit, site);
}

const check = (meter, id) => meter.locator(`[data-check="${id}"]`);
const finding = (meter, id) => meter.locator(`[data-finding="${id}"]`);

test('each field site gets its own alarm, or none', async ({ page, line, open }) => {
  for (const [index, site] of sites.entries()) await addSite(line, index + 1, site);
  await open(`meters=1-${sites.length}&baud=115200&view=checks`);
  const alarms = () =>
    page
      .locator('[data-finding]:not([data-tone="note"])')
      .evaluateAll((all) =>
        all.map(({ dataset, parentElement }) =>
          [parentElement.closest('[data-meter]').dataset.meter, dataset.finding, dataset.tone, dataset.inputs]
            .join(' ')
            .trim(),
        ),
      );
  const expected = [
    '7 cts fault',
    '8 cts fault -L1,L2,L3',
    '10 phases fault',
    '11 phases fault',
    '12 phases fault',
    '13 idle-ct warning',
    '14 cts fault -L1,L2,L3',
  ];
  await expect.poll(alarms, { timeout: 25_000 }).toEqual(expected);
  await expect(page.locator('[data-check]:not([data-check="energy"])[data-status="watching"]')).toHaveCount(
    0,
  );
  expect(await alarms()).toEqual(expected);
  expect(writesOn(line)).toEqual([]);
});

test('one answer clears an idling motor, and it travels in the link and the support file', async ({
  page,
  line,
  open,
  meter,
}) => {
  await addSite(line, 3, siteCalled('An idling motor, wired'));
  await open('meters=3&baud=115200');
  await expect(finding(meter(3), 'cts')).toHaveAttribute('data-tone', 'note', { timeout: 15_000 });
  await meter(3)
    .getByRole('button', { name: /^Motor/ })
    .click();
  await expect(finding(meter(3), 'cts')).toHaveCount(0);
  await expect(page).toHaveURL(/load=3:motor/);
  await goTo(page, 'Checks');
  await expect(check(meter(3), 'cts')).toContainText(/assumes a motor.*Passed/);

  const file = await download(page, 'Save support file');
  await open();
  await dropFile(page, 'site.jsonl.gz', file);
  await expectText(page, 'Recording, not live');
  await goTo(page, 'Checks');
  await expect(check(meter(3), 'cts')).toHaveAttribute('data-status', 'passed');
  await field(meter(3), 'Not known').check();
  await expect(finding(meter(3), 'cts')).toHaveAttribute('data-tone', 'note');
});

test('CTs that are moved round are drawn once the phase sequence is given', async ({ line, open, meter }) => {
  await addSite(line, 3, siteCalled('An idling motor with all'));
  await open('meters=3&baud=115200&view=checks&load=motor');
  const fault = finding(meter(3), 'cts');
  await expect(fault).toHaveAttribute('data-tone', 'fault', { timeout: 15_000 });
  await expect(fault).not.toHaveAttribute('data-inputs');
  await press(fault, 'L1, L2, L3');
  await expect(fault).toHaveAttribute('data-inputs', '-L2,-L3,-L1');
  await expect(fault.getByRole('listitem')).toHaveText([
    /^Short each CT/,
    /L1 → L2, L2 → L3, L3 → L1/,
    /^Swap S1 and S2 on L1, L2, L3/,
    /^Remove the shorts/,
  ]);
  await expect(fault.getByRole('img')).toHaveCount(2);
  // 13.6 kVA at about 58°.
  await expect(fault.getByRole('table').filter({ hasText: 'Calculated' })).toContainText(/kW[\d.]*7\.2kvar/);
});

test("the ratio passes only against the CT's plate", async ({ page, line, open, meter }) => {
  await addSite(line, 3, siteCalled('A pump at PF 0.75, wired'));
  await open('meters=3&baud=115200&view=checks');
  await expect(check(meter(3), 'ratio')).toContainText(/set to 20.*Cannot be checked/);
  const enter = async (plate) => {
    await field(page, 'CT rating plate, A').fill(plate);
    await press(page, 'Check the ratio');
  };
  await enter('100');
  await expect(page.getByRole('alert')).toContainText("not a CT's rating");
  await enter('500/5');
  await expect(finding(meter(3), 'ratio')).toContainText('Set the CT ratio to 100');
  await enter('100/5 A');
  await expect(check(meter(3), 'ratio')).toHaveAttribute('data-status', 'passed');
  await expect(page).toHaveURL(/ct=3:100\/5/);
});

test("the guided test, with the demo's kettle, settles an idling motor and its ratio", async ({
  page,
  open,
  meter,
}) => {
  test.setTimeout(180_000);
  await open('demo=idling-motor&meters=3&baud=115200&view=checks');
  await expect(finding(meter(3), 'cts')).toHaveAttribute('data-tone', 'note', { timeout: 15_000 });
  await press(page, 'Start the test');
  const prompt = meter(3).locator('.prompt');
  const kettle = page.getByRole('combobox', { name: 'Demo kettle' });
  for (let words = ''; !words.includes('is done');) {
    await expect(prompt).not.toHaveText(words, { timeout: 20_000 });
    words = await prompt.textContent();
    if (!words.startsWith('Keep'))
      await kettle.selectOption({ label: words.match(/on (L\d)\.$/)?.[1] ?? 'Off' });
  }
  await expect(check(meter(3), 'cts')).toContainText(/guided test has shown.*Passed/);
  await expect(check(meter(3), 'ratio')).toContainText(/A load of 2\.0 kW read as.*Passed/);
});
