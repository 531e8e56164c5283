// The line faults that the tests and the benchmark both go through.

/** @import { Behaviour, Line, Schedule } from './line.mjs' */
/** @typedef {{ name: string, fault?: string, schedule?: Schedule, meter?: Behaviour }} FaultCase */

// A fault that destroys a reply must spare some, or no master could get a value.
const SOMETIMES = { every: 3 };
const FIVE_TIMES = { every: 3, times: 5 };

/** @type {FaultCase[]} */
export const FAULT_CASES = [
  { name: 'an echo of the request', fault: 'echo' },
  { name: 'an echo glued to the reply', fault: 'echo-glued' },
  { name: 'a stray 00 before the reply', fault: '00-before' },
  { name: 'a stray FF before the reply', fault: 'ff-before' },
  { name: 'a stray 00 after the reply', fault: '00-after' },
  { name: 'a stray FF after the reply', fault: 'ff-after' },
  { name: 'junk at turnaround', fault: 'junk' },
  { name: 'a reply in pieces 33 ms apart', fault: 'pieces' },
  { name: 'a flipped bit', fault: 'flipped-bit', schedule: SOMETIMES },
  { name: 'a corrupt byte count', fault: 'byte-count', schedule: SOMETIMES },
  { name: 'a well-formed reply one word short', fault: 'word-short', schedule: SOMETIMES },
  { name: 'a cut-off reply', fault: 'cut-off', schedule: SOMETIMES },
  { name: "another unit's reply instead", fault: 'other-unit', schedule: SOMETIMES },
  { name: "another unit's reply first", fault: 'other-unit-first' },
  { name: 'two meters on one address, colliding', fault: 'twin-collides', schedule: SOMETIMES },
  { name: 'two meters on one address, back to back', fault: 'twin-follows', schedule: SOMETIMES },
  { name: 'a late reply of the expected length', fault: 'late', schedule: FIVE_TIMES },
  { name: 'a late reply that a retry overtakes', fault: 'overtaken', schedule: FIVE_TIMES },
  { name: 'a meter that takes 600 ms', meter: { delayMs: 600 } },
  { name: 'a meter that takes 600 ms and queues requests', meter: { delayMs: 600, queues: true } },
  { name: 'a meter that needs a 20 ms pause', meter: { pauseMs: 20 } },
];

/** @type {(line: Line, unit: number, faultCase: FaultCase) => Promise<void>} */
export async function inflict(line, unit, { fault, schedule, meter }) {
  if (meter) await line.configure(unit, meter);
  if (fault) await line.fault(fault, schedule);
}
