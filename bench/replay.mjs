// How long a long support file takes to open, and how much memory.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { megabytes, openSupportFile, wasmBytes, withPage } from './lib/page.mjs';
import { printMachine, printRow, startTable } from './lib/report.mjs';
import { writeSupportFile } from './lib/support-file.mjs';

/** @type {[number, number][]} All 82 measures. */
const READS = [
  [0x1000, 48],
  [0x1030, 24],
  [0x1060, 10],
  [0x1070, 46],
  [0x109e, 40],
];

/** The most that any of this run's renderers has ever held in RAM. */
function peakRenderer() {
  const renderers = execFileSync('pgrep', ['-f', 'type=renderer.*meterscope-rig-'], { encoding: 'utf8' })
    .trim()
    .split('\n');
  return Math.max(
    ...renderers.map(
      (pid) => 1024 * Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]),
    ),
  );
}

printMachine();
startTable('Opening a recording of four M2M I/O at one refresh a second', [
  'Length',
  'Frames',
  'File',
  'Opens in',
  'wasm memory',
  "The tab's peak RAM",
]);
for (const hours of [0.8, 2.4, 8]) {
  const seconds = hours * 3600;
  const { file, bytes, remove } = await writeSupportFile({ seconds, units: [1, 2, 3, 4], reads: READS });
  await withPage('view=files', async (page) => {
    const time = await openSupportFile(page, file);
    await page.waitForTimeout(4000);
    const frames = seconds * 4 * READS.length * 2;
    printRow([
      `${hours} h`,
      frames,
      megabytes(bytes),
      `${(time / 1000).toFixed(2)} s`,
      megabytes(await wasmBytes(page)),
      megabytes(peakRenderer()),
    ]);
  });
  remove();
}
