// Meterscope and the three libraries that it is compared with, behind one interface.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import readline from 'node:readline';
import { fileURLToPath } from 'node:url';
import { launch } from '../../tests/browser/rig/browser.mjs';
import { adapterOf } from '../../tests/browser/rig/line.mjs';
import { differences, observeReadings, wrongValues } from '../../tests/browser/rig/readings.mjs';
import { builtApp, serve } from '../../tests/browser/rig/server.mjs';
import { MEASURES, UNIT } from './workload.mjs';

/** @import { Line } from '../../tests/browser/rig/line.mjs' */
/** @import { Read } from './workload.mjs' */
/**
 * @typedef {object} Polling
 * @property {() => Promise<boolean>} hasEveryValue
 * @property {() => Promise<boolean>} gaveWrongValue
 * @property {() => Promise<unknown>} stop
 *
 * @typedef {object} Master
 * @property {string} name
 * @property {(line: Line, baud: number, plan: Read[]) => Promise<Polling>} start
 */

/** @param {string} relative */
const beside = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/**
 * A fresh browser on the line, at a page of the folder.
 * @param {Line} line
 * @param {string} link
 */
export async function openInChromium(line, link, folder = builtApp()) {
  const site = await serve(folder);
  const browser = await launch(site.origin);
  await observeReadings(browser.context);
  await adapterOf(line, browser).plug();
  const [page] = browser.context.pages();
  await page.goto(site.url + link);
  const stop = async () => {
    await browser.close();
    site.close();
  };
  return { page, stop };
}

/**
 * Checks what a library returns, as [address, word...], against the meter's memory.
 * @param {Line} line
 */
async function judgeOf(line) {
  const [first] = MEASURES;
  const memory = await line.words(UNIT, first, Math.max(...MEASURES) + 2 - first);
  const missing = new Set(MEASURES);
  let wrong = false;
  return {
    /** @param {number[]} result */
    record([address, ...words]) {
      if (words.some((word, index) => word !== memory[address - first + index])) wrong = true;
      else words.forEach((_, index) => missing.delete(address + index));
    },
    hasEveryValue: async () => missing.size === 0,
    gaveWrongValue: async () => wrong,
  };
}

/** @type {(name: string, command: string, ...leading: string[]) => Master} */
const program = (name, command, ...leading) => ({
  name,
  async start(line, baud, plan) {
    const judge = await judgeOf(line);
    const reads = plan.map(({ address, count }) => `${address}:${count}`);
    const port = await line.openPort(name);
    const child = spawn(command, [...leading, port, `${baud}`, `${UNIT}`, ...reads], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exited = once(child, 'close');
    readline.createInterface(child.stdout).on('line', (result) => judge.record(JSON.parse(result)));
    const stop = () => {
      child.kill();
      return exited;
    };
    return { ...judge, stop };
  },
});

/**
 * Runs in the page, which is the library's own file.
 * @param {{ baudRate: number, unit: number, plan: Read[] }} job
 */
async function pollWithWebSerial({ baudRate, unit, plan }) {
  /** @type {typeof import('modbus-webserial')} */
  const { ModbusRTU } = await import(location.href);
  const master = await ModbusRTU.openWebSerial({ baudRate });
  master.setID(unit);
  const last = new Map();
  const pollForever = async () => {
    for (let index = 0; ; index = (index + 1) % plan.length) {
      const { address, count } = plan[index];
      const result = await master.readHoldingRegisters(address, count).catch(() => null);
      if (!result || last.get(address) === `${result.data}`) continue;
      last.set(address, `${result.data}`);
      Reflect.get(window, 'record')([address, ...result.data]);
    }
  };
  pollForever();
}

/** @type {Master[]} */
export const LIBRARIES = [
  program('libmodbus', `${process.env.METERSCOPE_CACHE}/libmodbus-master`),
  program('pymodbus', 'python3', beside('pymodbus_master.py')),
  {
    name: 'modbus-webserial',
    async start(line, baudRate, plan) {
      const judge = await judgeOf(line);
      const library = beside('../../node_modules/modbus-webserial/dist');
      const { page, stop } = await openInChromium(line, 'index.js', library);
      await page.exposeFunction('record', judge.record);
      await page.evaluate(pollWithWebSerial, { baudRate, unit: UNIT, plan });
      return { ...judge, stop };
    },
  },
];

/** @type {Master} It makes its own plan. */
export const METERSCOPE = {
  name: 'Meterscope',
  async start(line, baud) {
    const meter = await line.describe(UNIT);
    const { page, stop } = await openInChromium(
      line,
      `?meters=${UNIT}&view=registers&interval=0&baud=${baud}`,
    );
    return {
      hasEveryValue: async () => (await differences(page, UNIT, meter)).length === 0,
      gaveWrongValue: async () => (await wrongValues(page, UNIT, meter)).length > 0,
      stop,
    };
  },
};
