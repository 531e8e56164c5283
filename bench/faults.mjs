// What each master makes of each line fault. A library polls in a loop that ignores its errors, as a logger
// would. It survives if every value arrives in time and none is ever wrong.
import { FAULT_CASES, inflict } from '../tests/browser/rig/fault-cases.mjs';
import { LIBRARIES, METERSCOPE } from './lib/masters.mjs';
import { printRow, startTable, until } from './lib/report.mjs';
import { addMeter, bestPlan, onFreshLine, UNIT } from './lib/workload.mjs';

/** @import { FaultCase } from '../tests/browser/rig/fault-cases.mjs' */
/** @import { Master } from './lib/masters.mjs' */

const BAUD = 19200;
const PATIENCE_MS = 20_000;
// Enough for a fault to strike every read of the plan.
const LEAST_REQUESTS = 25;
const MASTERS = [METERSCOPE, ...LIBRARIES];
const OUTCOMES = { survived: 'survived', wrong: '**wrong value**', incomplete: 'values missing' };

/** @type {(master: Master, faultCase: FaultCase) => Promise<string>} */
const outcomeOf = (master, faultCase) =>
  onFreshLine(async (line) => {
    await addMeter(line);
    await inflict(line, UNIT, faultCase);
    const polling = await master.start(line, BAUD, bestPlan(BAUD));
    const isDone = async () => line.requests.length >= LEAST_REQUESTS && (await polling.hasEveryValue());
    try {
      await until(async () => (await polling.gaveWrongValue()) || isDone(), PATIENCE_MS);
      if (await polling.gaveWrongValue()) return OUTCOMES.wrong;
      return (await polling.hasEveryValue()) ? OUTCOMES.survived : OUTCOMES.incomplete;
    } finally {
      await polling.stop();
    }
  });

startTable(`Faults at ${BAUD} 8N1, ${PATIENCE_MS / 1000} s allowed`, [
  'Fault',
  ...MASTERS.map(({ name }) => name),
]);
/** @type {string[][]} */
const rows = [];
for (const faultCase of FAULT_CASES) {
  const row = [];
  for (const master of MASTERS) row.push(await outcomeOf(master, faultCase));
  printRow([faultCase.name, ...row]);
  rows.push(row);
}
/** @param {string} outcome */
const totals = (outcome) => MASTERS.map((_, column) => rows.filter((row) => row[column] === outcome).length);
printRow([`**Survived, of ${rows.length}**`, ...totals(OUTCOMES.survived)]);
printRow(['**Gave wrong values**', ...totals(OUTCOMES.wrong)]);
