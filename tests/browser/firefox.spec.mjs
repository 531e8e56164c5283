import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { test as base, expect } from '@playwright/test';
import { PASSWORD, startBroker } from './rig/broker.mjs';
import { field, launchFirefox, press } from './rig/firefox.mjs';
import { adapterOf, Line, shortestSilence, t35 } from './rig/line.mjs';
import { differences, observeReadings } from './rig/readings.mjs';
import { builtApp, serve } from './rig/server.mjs';

const SAMPLE = fs.readFileSync(new URL('../samples/support-v1.jsonl', import.meta.url));

// The tests share one Firefox. Each has a window, a store and an origin of its own.
/* eslint no-empty-pattern: ["error", { allowObjectPatternsAsParameters: true }] -- Playwright needs the pattern */
const test = base.extend({
  site: async ({}, use) => {
    const site = await serve(builtApp());
    await use(site);
    site.close();
  },

  downloads: ({}, use, testInfo) => {
    const folder = testInfo.outputPath('downloads');
    fs.mkdirSync(folder, { recursive: true });
    return use(folder);
  },

  tab: async ({ downloads }, use) => {
    const context = await firefox.browser.createBrowserContext({
      downloadBehavior: { policy: 'allow', downloadPath: downloads },
    });
    const tab = await context.newPage();
    tab.setDefaultTimeout(10_000);
    const errors = [];
    tab.on('pageerror', (error) => errors.push(String(error)));
    tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await observeReadings({ addInitScript: (script) => tab.evaluateOnNewDocument(script) });
    await use(tab);
    await context.close();
    expect(errors, 'errors in the page').toEqual([]);
  },

  open: ({ site, tab }, use) => use((query) => tab.goto(`${site.url}?${query}`)),

  line: async ({}, use) => {
    const line = new Line();
    await adapterOf(line, firefox).plug();
    await use(line);
    firefox.detachAll();
    await line.close();
  },
});

let firefox;
test.beforeAll(async () => {
  firefox = await launchFirefox();
});
test.afterAll(() => firefox?.close());

const eventually = (look) => expect.poll(look, { intervals: [100] });
const text = (tab) => tab.evaluate(() => document.body.innerText);
const attribute = (tab, selector, name) =>
  tab.evaluate((selector, name) => document.querySelector(selector)?.getAttribute(name), selector, name);
const model = (tab, unit) => attribute(tab, `[data-meter="${unit}"]`, 'data-model');
const goodValue = (tab, unit, register) =>
  attribute(tab, `[data-meter="${unit}"] [data-register="${register}"][data-quality=good]`, 'value');

async function chooseFile(tab, name, content) {
  const file = test.info().outputPath(name);
  fs.writeFileSync(file, content);
  await (await field(tab, 'Choose a file')).uploadFile(file);
}

/** Firefox makes an empty file of the final name, and replaces it when the download is whole. */
async function download(tab, name, folder) {
  await press(tab, name);
  const whole = () =>
    fs
      .readdirSync(folder)
      .filter((file) => !file.endsWith('.part'))
      .map((file) => path.join(folder, file))
      .find((file) => fs.statSync(file, { throwIfNoEntry: false })?.size);
  await eventually(whole).toBeTruthy();
  return fs.readFileSync(whole());
}

/** Nothing is granted unless the virtual adapter is all that Firefox offers. */
async function openChooser(tab) {
  await press(tab, 'Connect');
  await eventually(firefox.chooser.ports).toEqual(['Virtual_RS485']);
}

async function connect(tab) {
  await openChooser(tab);
  await firefox.chooser.allow();
}

test('Firefox: the demo names and reads its meters, and saves a support file', async ({
  tab,
  open,
  downloads,
}) => {
  await open('demo&meters=3,31');
  await eventually(() => model(tab, 3)).toMatch(/^DUCA/);
  await eventually(() => model(tab, 31)).toMatch(/^M2M/);
  await eventually(async () => Number(await goodValue(tab, 3, 17))).toBeGreaterThan(0);
  await eventually(async () => Number(await goodValue(tab, 31, 0x1002))).toBeGreaterThan(200);

  const file = await download(tab, 'Save support file', downloads);
  const [header, ...records] = gunzipSync(file)
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(header).toMatchObject({ version: 1 });
  expect(records.length).toBeGreaterThan(4);
});

for (const [name, content] of [
  ['support.jsonl', SAMPLE],
  ['support.jsonl.gz', gzipSync(SAMPLE)],
]) {
  test(`Firefox: ${name} opens as a replay`, async ({ tab, open }) => {
    await open('view=files');
    await chooseFile(tab, name, content);
    await eventually(() => goodValue(tab, 3, 17)).toBe('4.80');
  });
}

test('Firefox: a register map is imported, and outlives a reload', async ({ tab, open }) => {
  await open('view=profiles');
  await chooseFile(tab, 'Acme 3000.csv', 'Address;Name;Type;Unit\n0;Current L1;U16;A\n1;Voltage L1;U16;V');
  await (await field(tab, 'Holding (function 03)')).click();
  await (await field(tab, 'Yes, show no number for them')).click();
  await press(tab, 'Save the profile');
  await eventually(() => tab.evaluate(() => JSON.stringify(localStorage))).toContain('Acme 3000');
  await open('view=profiles');
  await eventually(() => text(tab)).toContain('Acme 3000');
});

test('Firefox: a meter is read through its Web Serial, also after a replug', async ({ line, tab, open }) => {
  await line.add(3, 'duca-lcd');
  await open('meters=3&baud=115200&view=registers');
  await connect(tab);
  const meter = await line.describe(3);
  await eventually(() => differences(tab, 3, meter)).toEqual([]);
  expect(new Set(line.requests.map(({ baud }) => baud))).toEqual(new Set([115200]));
  expect(
    await tab.evaluate(async () => (await navigator.serial.getPorts()).map((port) => port.getInfo())),
  ).toEqual([{ usbVendorId: 0x0403, usbProductId: 0x6001 }]);

  const adapter = adapterOf(line, firefox);
  await adapter.unplug();
  await eventually(() => goodValue(tab, 3, 17)).toBeFalsy();
  await line.set(3, { 17: 123 });
  await adapter.plug();
  const changed = await line.describe(3);
  expect(changed.readings[17]).not.toEqual(meter.readings[17]);
  await eventually(() => differences(tab, 3, changed)).toEqual([]);
});

test('Firefox: Block connects nothing, and Allow lasts until a reload', async ({ line, tab, open }) => {
  await line.add(3, 'duca-lcd');
  await open('meters=3&baud=115200');
  await openChooser(tab);
  await firefox.chooser.block();
  await eventually(() => text(tab)).toContain('No adapter was chosen');
  expect(line.requests).toEqual([]);

  await connect(tab);
  await eventually(() => goodValue(tab, 3, 17)).toBeTruthy();
  await tab.reload();
  // When Firefox starts to remember adapters, docs/browsers.md is out of date.
  expect(await tab.evaluate(async () => (await navigator.serial.getPorts()).length)).toBe(0);
  await connect(tab);
  await eventually(() => goodValue(tab, 3, 17)).toBeTruthy();
});

test('Firefox: t3.5 is kept, though its clock is coarse', async ({ line, tab, open }) => {
  await line.add(3, 'duca-lcd');
  await open('meters=3&baud=115200&interval=0&view=registers');
  await connect(tab);
  await eventually(() => line.requests.length).toBeGreaterThan(200);
  expect(shortestSilence(line.requests)).toBeGreaterThanOrEqual(t35(115200));
});

test('Firefox: an adapter that comes back under another name can be chosen', async ({ line, tab, open }) => {
  await line.add(3, 'duca-lcd');
  await open('meters=3&baud=115200');
  await connect(tab);
  await eventually(() => goodValue(tab, 3, 17)).toBeTruthy();
  await adapterOf(line, firefox).unplug();
  await eventually(() => goodValue(tab, 3, 17)).toBeFalsy();
  firefox.attachSecondPort(await line.openPort('browser'));
  await press(tab, 'Choose adapter');
  await eventually(firefox.chooser.ports).toEqual(['Virtual_RS485']);
  await firefox.chooser.allow();
  await eventually(() => goodValue(tab, 3, 17)).toBeTruthy();
});

test("Firefox: a kiosk's Connect is not cancelled by filling the screen", async ({ line, tab, open }) => {
  await line.add(3, 'duca-lcd');
  await open('kiosk&meters=3&baud=115200');
  await connect(tab);
  await eventually(() => goodValue(tab, 3, 33)).toBeTruthy();
  expect(await tab.evaluate(() => document.fullscreenElement)).toBeNull();
});

test('it follows a site, and watches a shared line, through a broker', async ({ open, tab }) => {
  const broker = await startBroker();
  const allow = async (page) => {
    await (await field(page, 'User, if it needs one')).type('anyone');
    await (await field(page, 'Password')).type(PASSWORD);
    await press(page, 'Allow');
  };
  try {
    const invitation = `${broker.url}&id=${'01'.repeat(16)}&key=${'02'.repeat(32)}`;
    await open(`follow=${broker.url}`);
    await allow(tab);
    await eventually(() => text(tab)).toContain('No site has published yet');
    broker.publish('meterscope/mill/1', JSON.stringify({ time: new Date().toISOString(), active_power: 8 }));
    const power = '[data-site=mill] [data-key=active_power][data-quality=good]';
    await eventually(() => attribute(tab, power, 'value')).toBe('8');

    const customer = await tab.browserContext().newPage();
    await customer.goto(tab.url().replace(/\?.*/, `?demo&meters=3#share=${invitation}`));
    await press(customer, 'Allow');
    await tab.bringToFront();
    await open(`#watch=${invitation}`);
    await eventually(() => goodValue(tab, 3, 17)).toMatch(/^\d/);
    expect(await text(tab)).toContain('Watching live');
  } finally {
    await tab.goto('about:blank');
    await broker.close();
  }
});
