// The crates' example on a native serial port, against the same peers as the page. It needs no browser.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from './fixtures.mjs';
import { exact } from './rig/readings.mjs';

const run = promisify(execFile);
let example;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  const build = ['test', '--locked', '--no-run', '--message-format', 'json'];
  const { stdout } = await run('cargo', build, { maxBuffer: 1 << 28 });
  const messages = stdout.trim().split('\n').map(JSON.parse);
  example = messages.find(({ target }) => target?.name === 'read_meter').executable;
});

for (const preset of ['duca-lcd', 'm2m-io', 'conto-d2', 'mf9-swapped-words']) {
  test(`the example identifies and reads a ${preset}`, async ({ line }) => {
    await line.add(7, preset);
    const { stdout } = await run(example, [await line.openPort('native'), '7', '9600']);
    const [name, ...rows] = stdout.split('\n').filter(Boolean);
    const { model, readings } = await line.describe(7);
    expect(name).toMatch(new RegExp(model.replace('^', ''), 'i'));
    expect(rows.length).toBeGreaterThan(5);
    for (const [address, measure, value, unit] of rows.map((row) => row.split('\t'))) {
      expect(exact({ value, unit }), measure).toBe(exact(readings[address]));
    }
    expect(line.requests.filter((request) => ![3, 4, 0x11].includes(request.function))).toEqual([]);
  });
}

test('the example says so when no known meter answers', async ({ line }) => {
  await line.add(7, 'foreign');
  await expect(run(example, [await line.openPort('native'), '7', '9600'])).rejects.toThrow('no known meter');
});
