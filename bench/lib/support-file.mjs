// Makes long support files, as docs/formats.md describes them.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createGzip } from 'node:zlib';

const START = Date.UTC(2026, 0, 1) * 1000;
const CRC_TABLE = Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  return crc;
});

/** @param {Buffer} frame With room for the CRC at its end. */
function sealed(frame) {
  const crc = frame
    .subarray(0, -2)
    .reduce((crc, byte) => (crc >> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff], 0xffff);
  frame.writeUInt16LE(crc, frame.length - 2);
  return frame.toString('hex').toUpperCase();
}

/**
 * M2M I/O meters that are each read once a second, with values that change every time.
 * @param {{ seconds: number, units: number[], reads: [start: number, count: number][], link?: string }} recording
 */
export async function writeSupportFile({ seconds, units, reads, link = '' }) {
  const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), 'meterscope-bench-')), 'long.jsonl.gz');
  const packer = createGzip({ level: 4 });
  const written = once(packer.pipe(fs.createWriteStream(file)), 'close');
  const identity = { profile: 'abb-m2m', model: 59, firmware: 112, order: null, assumed: false, slots: [] };
  const meters = units.map((unit) => [START, 'meter', { unit, presence: 'online', identity, pause_ms: 0 }]);
  packer.write(
    [{ format: 'meterscope-support', version: 1, link }, ...meters]
      .map((line) => `${JSON.stringify(line)}\n`)
      .join(''),
  );

  const slot = Math.floor(1e6 / (units.length * reads.length));
  for (let second = 0, at = START; second < seconds; at = START + ++second * 1e6) {
    let text = '';
    for (const unit of units) {
      for (const [start, count] of reads) {
        const request = Buffer.from([unit, 3, start >> 8, start & 0xff, 0, count, 0, 0]);
        const reply = Buffer.concat([Buffer.from([unit, 3, 2 * count])], 5 + 2 * count);
        for (let value = 0; value < count / 2; value++) {
          const wave = 500 + 200 * Math.sin(second / 3000 + value) + ((second * 7919 + value * 104729) % 61);
          reply.writeUInt32BE(Math.round(wave), 3 + 4 * value);
        }
        text += `[${at},"request","${sealed(request)}"]\n[${at + slot - 4000},"reply","${sealed(reply)}"]\n`;
        at += slot;
      }
    }
    if (!packer.write(text)) await once(packer, 'drain');
  }
  packer.end(`[${START + seconds * 1e6},"end",null]\n`);
  await written;
  return {
    file,
    bytes: fs.statSync(file).size,
    remove: () => fs.rmSync(path.dirname(file), { recursive: true }),
  };
}
