// Waiting for a result, and printing it.
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../tests/browser/rig/line.mjs';

/**
 * Whether the condition came true in time. It is checked seldom, to leave the processors to the masters.
 * @type {(condition: () => boolean | Promise<boolean>, timeoutMs: number) => Promise<boolean>}
 */
export async function until(condition, timeoutMs) {
  for (const deadline = now() + timeoutMs; now() < deadline; await sleep(500)) {
    if (await condition()) return true;
  }
  return false;
}

/** @param {(string | number)[]} cells */
export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

/** @type {(title: string, columns: string[]) => void} */
export function startTable(title, columns) {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => '---'));
}

export function printMachine() {
  const cpus = os.cpus();
  console.log(`\n${cpus.length} x ${cpus[0].model}, load ${os.loadavg()[0].toFixed(2)}`);
}
