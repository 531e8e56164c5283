import { createCipheriv, createDecipheriv } from 'node:crypto';
import { deflateRawSync, gunzipSync, inflateRawSync } from 'node:zlib';
import {
  addReversedCt,
  allowBroker,
  download,
  dropFile,
  expectGood,
  expectText,
  field,
  goTo,
  press,
  writesOn,
} from './actions.mjs';
import { expect, test } from './fixtures.mjs';
import { PASSWORD, startBroker } from './rig/broker.mjs';

const jsonAt = (heard, topic) =>
  heard.filter((message) => message.topic === topic).map(({ text }) => JSON.parse(text));
const followed = (page, site, unit, key) =>
  page.locator(`[data-site="${site}"] [data-meter="${unit}"] [data-key="${key}"]`);
const workersOf = (page) => page.workers().map((worker) => worker.url().split('/').at(-1));

test('a meter reaches a subscriber and a second browser, also after the broker is killed and restarted', async ({
  page,
  otherPage,
  line,
  open,
  reading,
  broker,
  site,
}) => {
  await addReversedCt(line, 31);
  await line.set(31, { 0x102e: 4100, 0x103e: 12_345 });
  let heard = broker.subscribe('homeassistant', '#');
  await open(`meters=31&baud=115200&name31=%3Cb%3EPresses&publish=${broker.url}&site=plant-1&every=1`);
  await expectText(page, `Publish to ${broker.url}?`);
  await expectGood(reading(31, 0x102e));
  expect(workersOf(page), 'a link alone connects nowhere').toEqual(['worker.js']);
  await allowBroker(page, 'plant-1', 'wrong');
  await expectText(page, 'refuses this user and password');
  await allowBroker(page, 'plant-1');
  await expect
    .poll(() => jsonAt(heard, 'meterscope/plant-1/31').at(-1))
    .toMatchObject({
      time: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/),
      model: 'M2M I/O',
      voltage_l1: 230,
      current_l2: 20,
      active_power: 4100,
      active_power_l2: -4100,
      active_energy: 1234.5,
      frequency: 50,
    });
  expect(
    jsonAt(heard, 'homeassistant/device/meterscope_plant-1_31/config')[0].components.active_energy,
  ).toMatchObject({ device_class: 'energy' });

  await otherPage.goto(`${site.url}?follow=${broker.url}`);
  await allowBroker(otherPage, 'screen');
  const power = followed(otherPage, 'plant-1', 31, 'active_power');
  await expectGood(power, '4100');
  await expect(otherPage.locator('[data-site="plant-1"]')).toContainText(/<b>Presses.*looks reversed/, {
    timeout: 15_000,
  });

  await broker.kill();
  const killedAt = Date.now();
  await expect(power).toHaveAttribute('data-quality', 'stale');
  await line.set(31, { 0x102e: 5200 });
  await expectGood(reading(31, 0x102e), '5200');
  await expectText(page, /Messages that wait: [4-9]/);
  await expectText(otherPage, /Last heard \d+ s ago/);
  await broker.start();
  const restartedAt = Date.now();
  heard = broker.subscribe('homeassistant', '#');
  await expectGood(power, '5200', 20_000);
  const times = jsonAt(heard, 'meterscope/plant-1/31').map(({ time }) => Date.parse(time));
  expect(
    times.filter((time) => time > killedAt && time < restartedAt).length,
    'the backlog',
  ).toBeGreaterThanOrEqual(2);
  expect(times).toEqual(times.toSorted());
  expect(heard.map(({ topic }) => topic)).toContain('homeassistant/device/meterscope_plant-1_31/config');

  expect(page.url() + gunzipSync(await download(page, 'Save support file'))).not.toContain(
    PASSWORD.slice(0, 4),
  );
  await open(`kiosk&meters=31&baud=115200&publish=${broker.url}&site=plant-1&every=1`);
  await otherPage.goto(`${site.url}?kiosk&follow=${broker.url}&sites=plant-1`);
  await expectGood(power, '5200');
  await line.configure(31, { dead: true });
  await expectText(otherPage, 'No answer', 15_000);
  await page.goto('about:blank');
  await expect
    .poll(() => heard.findLast(({ topic }) => topic.endsWith('status')).text, 'the will')
    .toBe('offline');
  await expectText(otherPage, /Offline\. Last heard/);
});

test('a follower takes nothing retained for live, refuses what is malformed, and can withdraw', async ({
  page,
  open,
  broker,
  line,
}) => {
  await line.add(3, 'duca-lcd');
  const readings = (watts) =>
    JSON.stringify({ time: new Date().toISOString(), model: '<img src=x>', active_power: watts });
  broker.publish('meterscope/old/status', 'online', true);
  broker.publish('meterscope/old/1', readings(7), true);
  await open(`follow=${broker.url}&meters=3&scan`);
  await allowBroker(page, 'screen');
  await expect(followed(page, 'old', 1, 'active_power')).toHaveAttribute('data-quality', 'stale');
  broker.publish('meterscope/new/1', readings(8));
  await expectGood(followed(page, 'new', 1, 'active_power'), '8');
  await expect(page.locator('[data-site]')).toHaveText([/^old.*Last heard/, /^new.*<img src=x>/]);
  for (const payload of ['{"time":', Buffer.from([0xff, 0xfe]), ' '.repeat(40_000)])
    broker.publish('meterscope/new/1', payload);
  await expectText(page, 'Messages that were refused: 3');
  expect([workersOf(page), line.requests]).toEqual([['broker.js'], []]);

  const settings = await page.context().newPage();
  await settings.goto(page.url().replace(/\?.*/, '?view=publish'));
  await press(settings, 'Withdraw');
  await expectText(page, `Connect to ${broker.url}?`);
  await expect.poll(() => workersOf(page)).toEqual([]);
});

test('publishing is set up on the page, over wss, and each obstacle is named', async ({
  page,
  open,
  context,
  site,
}) => {
  const broker = await startBroker({ tls: true });
  const publish = async (address, name, user) => {
    await field(page, 'Address').fill(address);
    await field(page, "Site's name").fill(name);
    await press(page, 'Publish');
    if (user) await allowBroker(page, user);
  };
  try {
    const heard = broker.subscribe('screen', 'meterscope/#');
    await open('demo&baud=115200&meters=3&view=publish');
    await publish(broker.url, 'a/#');
    await expectText(page, "is no site's name");
    await publish(broker.url, 'plant-2', 'plant-1');
    await expectText(page, /access rules forbid this user the topic meterscope\/plant-2/);
    await publish(broker.url, 'plant-1');
    await expect.poll(() => jsonAt(heard, 'meterscope/plant-1/3/state').at(-1)).toMatchObject({ demo: true });
    await broker.kill();
    await expectText(page, `No broker answers at ${broker.url}`);
  } finally {
    await broker.close();
  }
  // The test's own server stands in for a host with HTTPS.
  await context.route('https://meters.localhost/**', async (route) =>
    route.fulfill({
      response: await route.fetch({
        url: route.request().url().replace('https://meters.localhost', site.origin),
      }),
    }),
  );
  await page.addInitScript(() => (navigator.serviceWorker.register = () => new Promise(() => {})));
  await page.goto('https://meters.localhost/?follow=ws://broker.localhost:9001');
  await press(page, 'Allow');
  await expectText(page, 'A page that came over HTTPS may not use ws://broker.localhost:9001');
  expect(workersOf(page)).toEqual([]);
});

test('what was typed for a broker stays when the line comes up', async ({
  page,
  open,
  broker,
  line,
  adapter,
  reading,
}) => {
  await line.add(3, 'duca-lcd');
  await adapter.unplug();
  await open(`meters=3&publish=${broker.url}&site=plant-1`);
  await field(page, 'User, if it needs one').fill('plant-1');
  await field(page, 'Password').fill(PASSWORD);
  await adapter.plug();
  await expectGood(reading(3, 17));
  await press(page, 'Allow');
  await expect(page.getByRole('banner')).toContainText('Publishing');
});

test('a desk watches live, also when it joins late, and the broker learns and forges nothing', async ({
  page,
  otherPage: desk,
  line,
  broker,
  site,
}) => {
  await addReversedCt(line, 31);
  const heard = broker.subscribe('anyone', '#');
  await desk.goto(`${site.url}?view=publish`);
  await field(desk, 'Address').fill(broker.url);
  await field(desk, 'Unit address').fill('31');
  await field(desk, 'Baud rate').selectOption('115200');
  await press(desk, 'Make a link');
  await allowBroker(desk, 'desk');
  const [link, own] = [await desk.locator('.notice .address').textContent(), desk.url()];
  await desk.goto('about:blank');

  await page.goto(link);
  await expectText(page, 'looks reversed', 15_000);
  expect(heard, 'nothing is sent before the customer agrees').toEqual([]);
  await allowBroker(page, 'customer');
  await expectText(page, 'This line is being shared live');
  await expect.poll(() => heard.length).toBeGreaterThan(3);
  await desk.goto(own);
  await expectText(desk, 'Watching live');
  await expectText(desk, 'looks reversed');
  const volts = desk.locator('[data-meter="31"] [data-register="4098"]').first();
  await line.set(31, { 0x1002: 233 });
  await expectGood(volts, '233');
  await goTo(desk, 'Line');
  await expect(desk.getByRole('row', { name: /M2M I\/O 31 \d+/ }), 'its count of replies').toBeVisible();
  await goTo(desk, 'Overview');

  const key = Buffer.from(new URLSearchParams(link.split('#')[1]).get('key'), 'hex');
  const { topic, bytes } = heard.findLast((message) => /\/\d+$/.test(message.topic));
  const cipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, 12))
    .setAAD(Buffer.from(topic))
    .setAuthTag(bytes.subarray(-16));
  const piece = JSON.parse(
    inflateRawSync(Buffer.concat([cipher.update(bytes.subarray(12, -16)), cipher.final()])),
  );
  expect(piece.body.traffic.summary).toContain('abb-m2m');
  expect(
    heard.filter(({ topic, text }) => /abb-m2m|request/.test(text) || topic.includes(key.toString('hex'))),
  ).toEqual([]);
  const asked = new Set(line.requests.map(({ hex }) => hex));
  broker.publish(
    topic,
    bytes.map((byte, index) => byte ^ Number(index === 20)),
  );
  broker.publish(topic, JSON.stringify({ Bus: 'Unlock', ...piece, number: 9999 }));
  broker.publish(topic.replace(/\d+$/, '239'), bytes);
  await expectText(desk, 'Messages that were refused: 3');
  const [nonce, huge] = [Buffer.alloc(12), JSON.stringify(piece) + ' '.repeat(9e6)];
  const sealer = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(topic));
  broker.publish(
    topic,
    Buffer.concat([nonce, sealer.update(deflateRawSync(huge)), sealer.final(), sealer.getAuthTag()]),
  );
  await expectText(desk, 'Messages that were refused: 4');
  await line.set(31, { 0x1002: 234 });
  await expectGood(volts, '234');
  expect([writesOn(line), line.requests.filter(({ hex }) => !asked.has(hex)), workersOf(desk)]).toEqual([
    [],
    [],
    ['broker.js'],
  ]);

  await press(page, 'Stop sharing');
  await expectText(desk, 'the customer has stopped sharing');
  await expect(volts).toHaveAttribute('data-quality', 'stale');
  await expect.poll(() => page.url()).not.toContain('key=');
  const file = await download(desk, 'Save support file');
  expect(gunzipSync(file).toString()).not.toContain(key.toString('hex'));
  await dropFile(desk, 'watched.jsonl.gz', file);
  await expectText(desk, 'Recording, not live');
  await expectGood(volts, '234');
  await expectText(desk, 'looks reversed');
});

test('a desk is told that it watches the demo, and a real line then takes its place whole', async ({
  page,
  otherPage: desk,
  line,
  open,
  adapter,
  broker,
  site,
}) => {
  await line.add(7, 'm2m-io');
  await adapter.unplug();
  const invitation = `${broker.url}&id=${'01'.repeat(16)}&key=${'02'.repeat(32)}`;
  const heard = broker.subscribe('anyone', '#');
  await desk.goto(`${site.url}#watch=${invitation}`);
  await allowBroker(desk, 'screen');
  await open(`demo&baud=115200&interval=0&view=registers#share=${invitation}`);
  await allowBroker(page, 'customer');
  await press(desk, 'Change user');
  await allowBroker(desk, 'desk');
  await expectText(desk, 'Watching live');
  await expectText(desk, 'These meters are simulated');
  await expect.poll(() => heard.length).toBeGreaterThan(10);
  expect(Math.max(...heard.map(({ bytes }) => bytes.length)), 'the largest message').toBeLessThan(3900);
  const simulated = await download(desk, 'Save support file');

  await page.goto('about:blank');
  await desk.reload();
  await expectText(desk, 'Not live');
  await expect(desk.locator('[data-quality="stale"]').first()).toBeVisible();
  expect(await desk.locator('[data-register][data-quality="good"]').count(), 'retained, and not live').toBe(
    0,
  );

  await adapter.plug();
  await open(`meters=7&baud=115200#share=${invitation}`);
  await allowBroker(page, 'customer');
  await expectGood(desk.locator('[data-meter="7"] [data-register="4098"]').first());
  await expect(desk.getByText('These meters are simulated')).toHaveCount(0);
  const requests = gunzipSync(await download(desk, 'Save support file'))
    .toString()
    .matchAll(/"request","(..)/g);
  expect(new Set(Array.from(requests, ([, unit]) => unit))).toEqual(new Set(['07']));

  await dropFile(desk, 'simulated.jsonl.gz', simulated);
  await expectText(desk, 'These meters are simulated');
  await goTo(desk, 'Report');
  await expectText(desk, 'These meters are simulated. Recording, not live');
});
