// How long each master takes to refresh every measure, timed on the line's side.
import { shortestSilence, t35 } from '../tests/browser/rig/line.mjs';
import { LIBRARIES, METERSCOPE } from './lib/masters.mjs';
import { printMachine, printRow, startTable, until } from './lib/report.mjs';
import { addMeter, bestPlan, leastTime, MEASURES, ONE_READ_A_VALUE, onFreshLine } from './lib/workload.mjs';

/** @import { Request } from '../tests/browser/rig/line.mjs' */
/** @import { Master } from './lib/masters.mjs' */
/** @import { Read } from './lib/workload.mjs' */

const TIMED_MS = 8000;

/**
 * The moments at which every measure had been read once more.
 * @param {Request[]} requests
 */
function refreshEnds(requests) {
  const ends = [];
  let unread = MEASURES;
  for (const { address, count, reply } of requests) {
    if (!reply || reply.exception) continue;
    unread = unread.filter((measure) => measure < address || measure >= address + count);
    if (unread.length > 0) continue;
    ends.push(reply.end);
    unread = MEASURES;
  }
  return ends;
}

/** @type {(values: number[], fraction: number) => number} */
const quantile = (values, fraction) => values.toSorted((a, b) => a - b)[Math.floor(values.length * fraction)];

/** @type {(master: Master, baud: number, plan: Read[]) => Promise<{ refreshMs: number, requests: Request[] }>} */
const measure = (master, baud, plan) =>
  onFreshLine(async (line) => {
    await addMeter(line);
    const polling = await master.start(line, baud, plan);
    try {
      if (!(await until(polling.hasEveryValue, 30_000))) throw new Error(`${master.name} lacks some values`);
      // Start-up and identification are over. From here on, whatever else a master reads counts against it.
      const first = line.requests.length;
      const ends = () => refreshEnds(line.requests.slice(first));
      const elapsed = () => Math.max(...ends()) - Math.min(...ends());
      if (!(await until(() => elapsed() >= TIMED_MS, 60_000))) throw new Error(`${master.name} stopped`);
      return { refreshMs: elapsed() / (ends().length - 1), requests: [...line.requests] };
    } finally {
      await polling.stop();
    }
  });

for (const baud of [9600, 19200]) {
  const batched = bestPlan(baud);
  const limit = leastTime(batched, baud);
  /** @type {[Master, string, Read[]][]} */
  const runs = [[METERSCOPE, 'its own', []]];
  for (const library of LIBRARIES) {
    runs.push([library, 'batched by hand', batched], [library, 'one read a value', ONE_READ_A_VALUE]);
  }

  startTable(
    `${MEASURES.length} measures at ${baud} 8N1: the limit is ${limit.toFixed(0)} ms, and t3.5 is ${t35(baud).toFixed(2)} ms`,
    [
      'Master',
      'Plan',
      'Mean refresh',
      'Ratio',
      'Median silence',
      'Shortest',
      'Keeps t3.5',
      'Line error, p95',
    ],
  );
  for (const [master, planName, plan] of runs) {
    const { refreshMs, requests } = await measure(master, baud, plan);
    const silences = requests.flatMap(({ silenceMs }) => silenceMs ?? []);
    const lineErrors = requests.flatMap(({ reply }) => reply?.lateMs ?? []);
    const shortest = shortestSilence(requests);
    printRow([
      master.name,
      planName,
      `${refreshMs.toFixed(1)} ms`,
      `${(refreshMs / limit).toFixed(3)}x`,
      `${quantile(silences, 0.5).toFixed(2)} ms`,
      `${shortest.toFixed(2)} ms`,
      shortest >= t35(baud) ? 'yes' : 'no',
      `${quantile(lineErrors, 0.95).toFixed(2)} ms`,
    ]);
  }
}
printMachine();
