// The job that every master is given: all the measures of one M2M I/O.
import { Line, t35 } from '../../tests/browser/rig/line.mjs';

/** @typedef {{ address: number, count: number }} Read */

export const UNIT = 31;
/** The adapter's latency timer. An FTDI comes with 16 ms. */
export const LATENCY_MS = Number(process.env.LATENCY_MS ?? 0);
const REPLY_DELAY_MS = 20;
const FIRST_SETTING = 0x11a0;
const MOST_WORDS = 48;
const WORDS_A_MEASURE = 2;
const REQUEST_BYTES = 8;
const REPLY_OVERHEAD_BYTES = 5;
const BITS_A_BYTE = 10;

/**
 * Runs a job on a line of its own.
 * @template T
 * @param {(line: Line) => Promise<T>} job
 */
export async function onFreshLine(job) {
  const line = new Line();
  try {
    await line.latency(LATENCY_MS);
    return await job(line);
  } finally {
    await line.close();
  }
}

/** @param {Line} line */
export const addMeter = (line) => line.add(UNIT, 'm2m-io', { delayMs: REPLY_DELAY_MS });

export const MEASURES = await onFreshLine(async (line) => {
  await addMeter(line);
  const { readings } = await line.describe(UNIT);
  return Object.keys(readings)
    .map(Number)
    .filter((address) => address < FIRST_SETTING);
});

/** @type {Read[]} */
export const ONE_READ_A_VALUE = MEASURES.map((address) => ({ address, count: WORDS_A_MEASURE }));

/**
 * The least time that a legal master needs for a plan: its bytes, reply delays and t3.5 gaps.
 * @type {(plan: Read[], baud: number) => number}
 */
export function leastTime(plan, baud) {
  const bytes = plan.reduce((sum, { count }) => sum + REQUEST_BYTES + REPLY_OVERHEAD_BYTES + 2 * count, 0);
  return (bytes * BITS_A_BYTE * 1000) / baud + plan.length * (REPLY_DELAY_MS + t35(baud));
}

/**
 * The quickest of all the plans that the meter accepts.
 * @param {number} baud
 */
export function bestPlan(baud) {
  /** @type {Read[][]} The best plan for the first n measures. */
  const best = [[]];
  for (const [last, lastAddress] of MEASURES.entries()) {
    const candidates = MEASURES.slice(0, last + 1)
      .map((address, first) => [...best[first], { address, count: lastAddress + WORDS_A_MEASURE - address }])
      .filter((plan) => plan.every(({ count }) => count <= MOST_WORDS));
    // Of equally quick plans, take the one a person would write: each read as long as it can be.
    best.push(candidates.reduce((a, b) => (leastTime(b, baud) <= leastTime(a, baud) ? b : a)));
  }
  return best[MEASURES.length];
}
